#pragma once

#include <functional>
#include <memory>

#include "solver/sparse_rows.h"

/// All that the program asks of Epetra, ML and Ifpack.
namespace HctVem
{
  /// Sets the rank's own entries of x from those of b.
  using LinearMap = std::function<void(double *x, const double *b)>;

  struct MlOptions
  {
    bool         is_symmetric;
    bool         smooths_finest_level;
    unsigned int dim;
    unsigned int n_components;

    /// [own index][function]. Empty stands for the constant.
    Eigen::MatrixXd null_space;
  };

  /// One W-cycle of ML's smoothed aggregation for the sum of the ranks' @p
  /// rows.
  LinearMap
  make_ml_cycle(SparseRows               rows,
                const SharedPartitioner &partitioner,
                MlOptions                options);

  /// Ifpack's ILU(1) of each rank's rows and their neighbours.
  LinearMap
  make_incomplete_lu(const SkeletonMatrix &matrix,
                     const Constraints    &constraints);

  /// The same with IncompleteCholesky, damped so that it converges as a
  /// smoother.
  LinearMap
  make_incomplete_cholesky(const SkeletonMatrix &matrix,
                           const Constraints    &constraints,
                           double                drop_tolerance);
} // namespace HctVem
