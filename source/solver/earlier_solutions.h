#pragma once

#include <vector>

#include "solver/skeleton.h"

namespace HctVem
{
  /**
   * Gives a solve the best start in the span of earlier solutions with the same
   * matrix (Fischer, Projection techniques for iterative solution of Ax = b
   * with successive right-hand sides, 1998). The stages of time steps differ
   * little, so that this saves steps of the Krylov method.
   *
   * With a symmetric matrix, the best start has the least error in the energy.
   * Otherwise it has the least residual.
   */
  class EarlierSolutions
  {
  public:
    explicit EarlierSolutions(const bool is_symmetric)
      : is_symmetric(is_symmetric)
    {
    }

    /// Add to @p x, and take from its @p residual what that explains.
    void
    improve(DistributedVector &x, DistributedVector &residual) const;

    /// The matrix times the @p solution must be the @p load.
    void
    add(DistributedVector solution, DistributedVector load);

    /// So many are kept. One more replaces them all.
    static constexpr std::size_t capacity = 16;

  private:
    struct Pair
    {
      DistributedVector solution;
      DistributedVector load;
    };

    /// The inner product of a pair with another one that has the given @p load.
    double
    inner_product(const Pair &pair, const DistributedVector &load) const
    {
      return (is_symmetric ? pair.solution : pair.load) * load;
    }

    const bool is_symmetric;

    /// They are orthonormal.
    std::vector<Pair> pairs;
  };
} // namespace HctVem
