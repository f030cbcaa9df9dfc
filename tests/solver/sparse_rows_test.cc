#include <gtest/gtest.h>

#include <Eigen/Dense>

#include <random>

#include "solver/aggregation.h"
#include "solver/incomplete_cholesky.h"

namespace HctVem
{
  /// Random matrices of a network of resistors, with the seed as parameter.
  class Network : public testing::TestWithParam<unsigned int>
  {
  protected:
    static constexpr unsigned int n = 60;

    Network()
    {
      for (unsigned int i = 0; i < n; ++i)
        for (const unsigned int step : {1U, 2 + unsigned(random() % 20)})
          {
            const std::array<unsigned int, 2> ends{{i, (i + step) % n}};
            laplacian(ends, ends) += std::pow(10., 3 * uniform(random)) *
                                     Eigen::Matrix2d{{1, -1}, {-1, 1}};
          }
    }

    static SparseRows
    to_sparse(const Eigen::MatrixXd &matrix)
    {
      SparseRows rows;
      for (Index i = 0; i < matrix.rows(); ++i)
        {
          for (Index j = matrix.cols(); j-- > 0;)
            if (matrix(i, j) != 0)
              rows.append(j, matrix(i, j));
          rows.end_row();
        }
      return rows;
    }

    static Eigen::MatrixXd
    to_dense(const SparseRows &rows, const Index n_columns)
    {
      Matrix matrix = Matrix::Zero(rows.size(), n_columns);
      for (unsigned int i = 0; i < rows.size(); ++i)
        rows.scatter(i, 1, matrix.row(i).data());
      return matrix;
    }

    /// The eigenvalues of (U^T U)^-1 A, for an A with entries of both signs.
    Eigen::VectorXd
    preconditioned(const double tolerance, const std::size_t most_entries)
    {
      const Eigen::VectorXd signs = Eigen::VectorXd::NullaryExpr(
        n, [&] { return std::copysign(1., uniform(random)); });
      Eigen::MatrixXd matrix =
        signs.asDiagonal() * laplacian * signs.asDiagonal();
      matrix.diagonal().array() += 1e-2;
      const IncompleteCholesky factors(
        to_sparse(matrix), tolerance, most_entries);
      for (auto column : matrix.colwise())
        factors.solve(column.data(), column.data());
      return matrix.eigenvalues().real();
    }

    std::mt19937                           random{GetParam()};
    std::uniform_real_distribution<double> uniform{-1, 1};
    Eigen::MatrixXd laplacian = Eigen::MatrixXd::Zero(n, n);
  };

  TEST_P(Network, CompleteFactorsInvert)
  {
    EXPECT_LT(
      (preconditioned(0, std::size_t(2) * n * n).array() - 1).abs().maxCoeff(),
      1e-8);
  }

  TEST_P(Network, IncompleteFactorsAreAtLeastTheMatrix)
  {
    for (const double tolerance : {1e-1, 1e-2})
      {
        const Eigen::VectorXd values =
          preconditioned(tolerance, std::size_t(3) * n);
        EXPECT_GT(values.minCoeff(), 0);
        EXPECT_LT(values.minCoeff(), 0.99);
        EXPECT_LT(values.maxCoeff(), 1 + 1e-8);
      }
  }

  TEST_P(Network, AggregatesKeepConstantsAndSharedUnknowns)
  {
    std::vector<bool> is_shared(n);
    std::fill_n(is_shared.begin(), 5, true);
    const auto [roots, prolongation] =
      aggregate(to_sparse(laplacian), is_shared);
    const auto            m = static_cast<Index>(roots.size());
    const Eigen::MatrixXd p = to_dense(prolongation, m);
    EXPECT_LE(m - 5, (n - 5) / 2);
    EXPECT_TRUE(p.topRows(5).isIdentity());
    EXPECT_TRUE(p.rowwise().sum().isOnes(1e-9));
    EXPECT_TRUE(
      to_dense(galerkin_product(to_sparse(laplacian), prolongation, m), m)
        .isApprox(p.transpose() * laplacian * p));
  }

  INSTANTIATE_TEST_SUITE_P(Seeds, Network, testing::Range(0U, 10U));
} // namespace HctVem
