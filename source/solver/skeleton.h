#pragma once

#include <deal.II/base/array_view.h>

#include <deal.II/lac/la_parallel_vector.h>

#include "solver/topology.h"

namespace HctVem
{
  /// A rank's own entries, followed by those that it shares but does not own.
  using DistributedVector = dealii::LinearAlgebra::distributed::Vector<double>;

  using Vectors      = dealii::ArrayView<DistributedVector>;
  using ConstVectors = dealii::ArrayView<const DistributedVector>;

  /// A numbering of the unknowns on the boundaries of the cells.
  class Skeleton
  {
  public:
    Skeleton(const Topology &topology, unsigned int degree);

    unsigned int
    size_of(const Topology::NodeRange &range) const
    {
      return sizes[range.kind];
    }

    unsigned int
    n_local() const
    {
      return HctVem::n_local(*partitioner);
    }

    /// The local index of a cell's corner.
    unsigned int
    on_corner(const std::size_t cell, const unsigned int corner) const
    {
      return first[topology.node(
        vertex_entity,
        topology.mesh.original(topology.mesh.corner(cell, corner)))];
    }

    /// A cell's local indices, in the order of its Unknowns.
    void
    get_indices(std::size_t cell, std::vector<unsigned int> &indices) const;

    /// The entries on some cells, [vector][index of get_indices()]. The ghost
    /// entries must be current.
    Batch
    gather(const CellBatch &cells, const ConstVectors &vectors) const;

    /// The transpose of gather(), which adds.
    void
    scatter(const CellBatch &cells,
            const BatchView &entries,
            const Vectors   &vectors) const;

    DistributedVector
    make_vector() const
    {
      return DistributedVector(partitioner);
    }

    const Topology &topology;
    /// Of the nodes.
    const ByEntity sizes;

    /// The local index at which each node starts.
    std::vector<unsigned int> first;

    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
  };

  /// Turn each rank's contributions to the shared entries into their sums, on
  /// all ranks.
  inline void
  sum_shared(DistributedVector &vector)
  {
    vector.compress(dealii::VectorOperation::add);
    vector.update_ghost_values();
  }
} // namespace HctVem
