#pragma once

#include <deal.II/base/array_view.h>

#include <deal.II/lac/la_parallel_vector.h>

#include "problem/equation.h"
#include "solver/topology.h"

namespace HctVem
{
  /// A rank's own entries, followed by those that it shares but does not own.
  using DistributedVector = dealii::LinearAlgebra::distributed::Vector<double>;

  using Vectors      = dealii::ArrayView<DistributedVector>;
  using ConstVectors = dealii::ArrayView<const DistributedVector>;

  /// This rank's @p n indices, which follow those of the ranks before it.
  dealii::IndexSet
  consecutive_range(unsigned int n, const Communicator &communicator);

  /// A numbering of the unknowns on the boundaries of the cells. Each has
  /// consecutive indices for the components of u.
  class Skeleton
  {
  public:
    Skeleton(const Topology &topology,
             unsigned int    degree,
             const Equation &equation);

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

    /// The first local index of a cell's corner.
    unsigned int
    on_corner(const std::size_t cell, const unsigned int corner) const
    {
      return first[topology.node(
        vertex_entity,
        topology.mesh.original(topology.mesh.corner(cell, corner)))];
    }

    /// The most local indices that one of the cells has.
    Index
    n_indices(const CellBatch &cells) const
    {
      return n_components * cells.coarse.largest([&](const Split &split) {
        return count_on_boundary(split, scalar_sizes);
      });
    }

    /// A cell's local indices, in the order of its CellSystem.
    void
    get_indices(std::size_t cell, std::vector<unsigned int> &indices) const;

    /// Where the @p i-th of a cell's indices at a node lies among the node's.
    /// An edge may run against the cell's order.
    unsigned int
    place_in_node(const Entity       kind,
                  const unsigned int i,
                  const bool         is_reversed) const
    {
      if (!is_reversed)
        return i;
      return n_components == 1 ?
               sizes[kind] - 1 - i :
               sizes[kind] - n_components - i + 2 * (i % n_components);
    }

    /// For each point of get_indices(), where the components begin, its Turn or
    /// null. The list is empty if u turns nowhere in the cell.
    std::vector<const Turn *>
    turns_of(std::size_t cell) const;

    /// Turn @p rows with an entry for each of get_indices() from the cell's
    /// directions to the unknowns', or @p back.
    void
    turn(const std::vector<const Turn *> &turns,
         Matrix                          &rows,
         bool                             back = false) const;

    /// The same for the rows and columns of the cells' packed matrices, from @p
    /// offset on. Further rows are the vectors of a CellSystem.
    void
    turn_systems(const CellBatch &cells, Batch &entries, Index offset) const;

    DistributedVector
    make_vector() const
    {
      return DistributedVector(partitioner);
    }

    /// For each local index, whether other ranks have it too.
    std::vector<bool>
    find_shared() const;

    const Topology    &topology;
    const Equation    &equation;
    const unsigned int n_components;

    /// The unknowns of each kind of node, and their indices.
    const ByEntity scalar_sizes;
    const ByEntity sizes;

    /// The local index at which each node starts.
    std::vector<unsigned int> first;

    SharedPartitioner partitioner;
  };

  /// The @p n components from the local index @p first on, and then zeros.
  inline Eigen::Vector3d
  point_of(const DistributedVector &vector,
           const unsigned int       first,
           const Index              n)
  {
    Eigen::Vector3d point = Eigen::Vector3d::Zero();
    std::copy_n(vector.begin() + first, n, point.data());
    return point;
  }

  inline void
  set_point(DistributedVector     &vector,
            const unsigned int     first,
            const Index            n,
            const Eigen::Vector3d &point)
  {
    std::copy_n(point.data(), n, vector.begin() + first);
  }

  /// Turn each rank's contributions to the shared entries into their sums, on
  /// all ranks.
  inline void
  sum_shared(DistributedVector &vector)
  {
    vector.compress(dealii::VectorOperation::add);
    vector.update_ghost_values();
  }
} // namespace HctVem
