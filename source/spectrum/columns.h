#pragma once

#include "base/batch.h"
#include "base/communicator.h"

/// Dense algebra for a few long vectors, whose rows are spread over the ranks.
/// BLAS and LAPACK do the work, since they use the processor's widest
/// registers.
namespace HctVem
{
  /// A rank's rows of some vectors, or a small matrix that all ranks have.
  using Columns     = Eigen::MatrixXd;
  using ColumnsView = Eigen::Ref<const Columns>;

  /// a^T b, summed over the ranks.
  Columns
  inner_products(const ColumnsView  &a,
                 const ColumnsView  &b,
                 const Communicator &communicator);

  /// sum += vectors * weights.
  void
  add_combinations(Eigen::Ref<Columns> sum,
                   const ColumnsView  &vectors,
                   const ColumnsView  &weights);

  /// vectors * weights.
  Columns
  combinations(const ColumnsView &vectors, const ColumnsView &weights);

  struct Eigenpairs
  {
    Eigen::VectorXd values;
    Columns         vectors;
  };

  /// The ascending eigenvalues of h v = mu g v, and vectors with v^T g v = 1.
  /// Both matrices are made symmetric, and a missing @p g is the identity. All
  /// ranks get the root's result.
  Eigenpairs
  small_eigenpairs(const Communicator &communicator,
                   const Columns      &h,
                   const Columns      &g = {});
} // namespace HctVem
