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

  /// A numbering with one index for each vertex and @p per_edge for each edge.
  class Skeleton
  {
  public:
    Skeleton(const Topology &topology, unsigned int per_edge);

    unsigned int
    size_of(const Topology::NodeRange &range) const
    {
      return range.are_edges ? per_edge : 1;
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
      return first[topology.vertex_node(
        topology.mesh.side(cell, corner).vertex)];
    }

    /// The local index of point @p i of a side's edge, counted in the side's
    /// direction.
    unsigned int
    on_side(const std::size_t  cell,
            const unsigned int side,
            const unsigned int i) const
    {
      const Side &own = topology.mesh.side(cell, side);
      return first[topology.edge_node(own.edge)] +
             (own.is_reversed ? per_edge - 1 - i : i);
    }

    /// A cell's local indices: its corners, then each side.
    void
    get_indices(std::size_t cell, std::vector<unsigned int> &indices) const;

    /// A face's local indices, from its first to its last corner.
    std::vector<unsigned int>
    indices_on(const Face &face) const;

    /// The entries on some cells, [vector][index of get_indices()]. The ghost
    /// entries must be current.
    Batch
    gather(const CellBatch &cells, const ConstVectors &vectors) const;

    /// The transpose of gather(), which adds.
    void
    scatter(const CellBatch &cells,
            const BatchView &entries,
            const Vectors   &vectors) const;

    /// The entries along each of LocalMesh::faces, [node][face].
    Eigen::MatrixXd
    on_faces(const DistributedVector &vector) const;

    DistributedVector
    make_vector() const
    {
      return DistributedVector(partitioner);
    }

    const Topology    &topology;
    const unsigned int per_edge;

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
