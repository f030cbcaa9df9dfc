#pragma once

#include "solver/skeleton.h"

namespace HctVem
{
  /// Takes a Skeleton's vectors to the batches of cells and back. A batch is
  /// given by its index, since no geometry is needed.
  class BatchIndices
  {
  public:
    explicit BatchIndices(const Skeleton &skeleton);

    /// The entries on the cells, [vector][index of Skeleton::get_indices()].
    /// The ghost entries must be current.
    Batch
    gather(std::size_t batch, const ConstVectors &vectors) const;

    /// The transpose of gather(), which adds.
    void
    scatter(std::size_t batch, Batch entries, const Vectors &vectors) const;

    /// Skeleton::n_indices().
    Index
    size(const std::size_t batch) const
    {
      return indices[batch].rows();
    }

    /// CellBatch::n_filled.
    Index
    n_filled(const std::size_t batch) const
    {
      return (indices[batch].row(0) != none).count();
    }

  private:
    void
    turn(std::size_t batch, Batch &entries, bool back) const;

    const Skeleton &skeleton;

    /// Spare lanes, and the last rows of smaller cells, have `none`.
    std::vector<
      Eigen::Array<unsigned int, Eigen::Dynamic, n_lanes, Eigen::RowMajor>>
      indices;
  };
} // namespace HctVem
