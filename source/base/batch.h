#pragma once

#include <Eigen/Core>

#include "base/kernels.h"

namespace HctVem
{
  using Index = Eigen::Index;

  /// A vector for each of n_lanes cells: a row is an entry, a column a cell.
  using Batch = Eigen::Array<double, Eigen::Dynamic, n_lanes, Eigen::RowMajor>;

  /// Consecutive rows of a Batch.
  using BatchView = Eigen::Ref<const Batch, 0, Eigen::OuterStride<n_lanes>>;

  /// A number for each of n_lanes cells.
  using Lanes = Eigen::Array<double, 1, n_lanes>;

  /// A matrix that is the same for all cells.
  using Matrix =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  /// The packed lower triangle.
  inline Eigen::VectorXd
  lower_entries(const Matrix &matrix)
  {
    Eigen::VectorXd entries(packed(matrix.rows()));
    for (Index i = 0; i < matrix.rows(); ++i)
      entries.segment(packed(i), i + 1) = matrix.row(i).head(i + 1);
    return entries;
  }

  /// The entries of @p matrix row by row, the same in each lane.
  inline Batch
  in_all_lanes(const Matrix &matrix)
  {
    return Eigen::ArrayXd::Map(matrix.data(), matrix.size())
      .replicate<1, n_lanes>();
  }

  /// The lanes from @p n_filled on repeat the last one before them.
  inline void
  fill_spare_lanes(Batch &batch, const Index n_filled)
  {
    for (Index lane = n_filled; lane < n_lanes; ++lane)
      batch.col(lane) = batch.col(lane - 1);
  }

  /// The product of the leading columns of @p table with each cell's vector.
  inline Batch
  apply(const Matrix &table, const BatchView &in)
  {
    eigen_assert(in.rows() <= table.cols());
    Batch out(table.rows(), n_lanes);
    Kernels::apply(table.data(),
                   table.rows(),
                   in.rows(),
                   table.cols(),
                   in.data(),
                   out.data());
    return out;
  }

  /// apply() to each of the blocks that @p in consists of.
  inline Batch
  apply_to_blocks(const Matrix &table, const BatchView &in)
  {
    const Index n_blocks = in.rows() / table.cols();
    eigen_assert(n_blocks * table.cols() == in.rows());
    Batch out(n_blocks * table.rows(), n_lanes);
    for (Index block = 0; block < n_blocks; ++block)
      Kernels::apply(table.data(),
                     table.rows(),
                     table.cols(),
                     table.cols(),
                     in.data() + block * table.cols() * n_lanes,
                     out.data() + block * table.rows() * n_lanes);
    return out;
  }

  /// Read each cell's vector as a row-major matrix.
  inline LaneMatrix
  as_matrix(const BatchView &batch, const Index rows, const Index columns)
  {
    eigen_assert(rows * columns <= batch.rows());
    return {batch.data(), rows, columns, columns, 1};
  }

  /// Each cell's a * b^T, row-major.
  inline Batch
  product(const LaneMatrix &a, const LaneMatrix &b)
  {
    Batch out = Batch::Zero(a.rows * b.rows, n_lanes);
    Kernels::add_product(a, b, false, out.data());
    return out;
  }

  /**
   * Eliminate the first @p n unknowns of each cell's packed matrix [A B^T; B
   * C], which leaves the Schur complement in C's place. Return B A^-1,
   * row-major.
   */
  inline Batch
  condense(Eigen::Ref<Batch, 0, Eigen::OuterStride<n_lanes>> matrix,
           const Index                                       size,
           const Index                                       n)
  {
    Kernels::condense(matrix.data(), size, n);
    Batch coupling((size - n) * n, n_lanes);
    for (Index i = n; i < size; ++i)
      coupling.middleRows((i - n) * n, n) = matrix.middleRows(packed(i), n);
    return coupling;
  }

  /**
   * The @p n unknowns that condense() eliminated, from the @p others. The
   * right-hand side must have been the matrix's row after those of the others.
   */
  inline Batch
  back_substitute(const Batch &coupling, const Index n, const BatchView &others)
  {
    Batch factors(others.rows() + 1, n_lanes);
    factors.topRows(others.rows()) = -others;
    factors.bottomRows(1)          = 1;
    return product(as_matrix(coupling, factors.rows(), n).transposed(),
                   as_matrix(factors, 1, factors.rows()));
  }
} // namespace HctVem
