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

  /// vectors * weights.
  Columns
  combinations(const ColumnsView &vectors, const ColumnsView &weights);

  /// Write vectors * weights over the @p vectors, from the column @p first on.
  void
  recombine(Eigen::Ref<Columns> vectors, const Columns &weights, Index first);

  struct Eigenpairs
  {
    Eigen::VectorXd values;
    Columns         vectors;
  };

  /// The numbers of the @p values, by descending magnitude.
  std::vector<Index>
  order_by_magnitude(const Eigen::VectorXd &values);

  /// The ascending eigenvalues of the symmetric part of a small @p matrix, and
  /// orthonormal vectors. All ranks get the root's result.
  Eigenpairs
  small_eigenpairs(const Communicator &communicator, const Columns &matrix);
} // namespace HctVem
