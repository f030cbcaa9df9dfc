#pragma once

#include <deal.II/base/partitioner.h>

#include "mesh/local_mesh.h"

namespace HctVem
{
  /// The number of own and shared entries.
  inline unsigned int
  n_local(const dealii::Utilities::MPI::Partitioner &partitioner)
  {
    return partitioner.locally_owned_size() + partitioner.n_ghost_indices();
  }

  /**
   * The nodes of a rank's cells: their vertices and, if wanted, their edges. A
   * `DoFHandler` numbers them and gives each an owner.
   */
  class Topology
  {
  public:
    Topology(const LocalMesh &mesh, bool with_edges);

    /// Consecutive nodes of one kind.
    struct Stage
    {
      unsigned int begin;
      unsigned int end;
      bool         are_edges;

      /// Whether cells of other ranks have these nodes too.
      bool are_shared;
    };

    unsigned int
    n_nodes() const
    {
      return stages.back().end;
    }

    /// A cell's vertices, then its edges.
    const unsigned int *
    nodes_of(const std::size_t cell) const
    {
      return &cell_nodes[cell * nodes_per_cell];
    }

    /**
     * Whether a side runs against its edge. An edge runs from its lower to its
     * higher vertex, which is the same on all ranks.
     */
    bool
    is_reversed(const std::size_t cell, const unsigned int side) const
    {
      const auto &vertices = mesh.mesh.cells[cell].vertices;
      return vertices[side] > vertices[(side + 1) % n_corners];
    }

    /**
     * Call @p work for all batches on all threads, but never at once for two
     * with a common node. The order of the calls for one node is fixed.
     */
    void
    for_each_batch_exclusively(
      const std::function<void(const CellBatch &)> &work) const;

    const LocalMesh   &mesh;
    const unsigned int n_corners;
    const unsigned int nodes_per_cell;

    /// The shared vertices, the shared edges, the other vertices, the other
    /// edges.
    std::array<Stage, 4> stages{};

    /// The `DoFHandler`'s distribution, and each node's local index in it.
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
    std::vector<unsigned int>                                  local_indices;

  private:
    void
    colour();

    std::vector<unsigned int> cell_nodes;

    /// Large chunks visit most nodes only once, while they are in the cache.
    const std::size_t batches_per_chunk;

    /// For each colour, chunks of batches with no node in common.
    std::vector<std::vector<std::size_t>> colours;
  };
} // namespace HctVem
