// Before deal.II, whose macro Assert would break it.
#include <gtest/gtest.h>

#include "solver/earlier_solutions.h"

#include <random>

namespace HctVem
{
  /// The parameter tells whether the matrix is symmetric.
  class EarlierSolutionsTest : public testing::TestWithParam<bool>
  {
  protected:
    DistributedVector
    random_vector()
    {
      DistributedVector x(size);
      for (double &entry : x)
        entry = std::normal_distribution<>()(generator);
      return x;
    }

    /// Second differences, with or without upwind first ones.
    static DistributedVector
    product(const DistributedVector &x)
    {
      const double      flow = GetParam() ? 0 : 5;
      DistributedVector y(size);
      for (unsigned int i = 0; i < size; ++i)
        y[i] = (2 + flow) * x[i] - (1 + flow) * (i > 0 ? x[i - 1] : 0) -
               (i + 1 < size ? x[i + 1] : 0);
      return y;
    }

    DistributedVector
    add_random_solution()
    {
      DistributedVector x = random_vector();
      earlier.add(x, product(x));
      return x;
    }

    /// What is left of the @p solution, and its residual must belong to that.
    DistributedVector
    error_of_start(DistributedVector solution) const
    {
      DistributedVector x(size), residual = product(solution);
      earlier.improve(x, residual);
      solution -= x;
      residual -= product(solution);
      EXPECT_LT(residual.l2_norm(), 1e-11);
      return solution;
    }

    static constexpr unsigned int size = 50;

    std::mt19937     generator{1};
    EarlierSolutions earlier{GetParam()};
  };

  TEST_P(EarlierSolutionsTest, LeavesAnErrorOrthogonalToAll)
  {
    std::vector<DistributedVector> solutions;
    for (unsigned int i = 0; i < EarlierSolutions::capacity; ++i)
      solutions.push_back(add_random_solution());

    const DistributedVector residual = product(error_of_start(random_vector()));
    for (const DistributedVector &x : solutions)
      EXPECT_NEAR(residual * (GetParam() ? x : product(x)), 0, 1e-10);
  }

  TEST_P(EarlierSolutionsTest, SkipsWhatAddsNothing)
  {
    DistributedVector x = add_random_solution();
    earlier.add(DistributedVector(size), DistributedVector(size));
    for (unsigned int i = 0; i < EarlierSolutions::capacity; ++i)
      earlier.add(x, product(x));

    x.add(3, add_random_solution());
    EXPECT_LT(error_of_start(x).l2_norm(), 1e-12);
  }

  TEST_P(EarlierSolutionsTest, BeginsAnewWhenFull)
  {
    const DistributedVector first = add_random_solution();
    DistributedVector       last;
    for (unsigned int i = 0; i < EarlierSolutions::capacity; ++i)
      last = add_random_solution();
    EXPECT_GT(error_of_start(first).l2_norm(), 1);
    EXPECT_LT(error_of_start(last).l2_norm(), 1e-12);
  }

  INSTANTIATE_TEST_SUITE_P(Symmetry, EarlierSolutionsTest, testing::Bool());
} // namespace HctVem
