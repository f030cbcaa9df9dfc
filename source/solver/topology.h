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
   * The nodes of a rank's cells, which are their vertices and edges, in the
   * order of the solver's sweeps. They fall into groups:
   * 1. the nodes that cells of other ranks have too,
   * 2. for each strip of consecutive cells, the nodes that only it has,
   * 3. the separators: the nodes between strips, or next to the first group.
   *
   * No cell joins a strip's nodes with those of an earlier group, so threads
   * can sweep the strips at once. The strips depend only on the mesh, and so
   * does the result.
   */
  class Topology
  {
  public:
    explicit Topology(const LocalMesh &mesh);

    /// Consecutive nodes of one kind.
    struct NodeRange
    {
      unsigned int begin;
      unsigned int end;
      bool         are_edges;
    };

    unsigned int
    n_nodes() const
    {
      return ranges.back().end;
    }

    unsigned int
    vertex_node(const unsigned int vertex) const
    {
      return vertex_nodes[mesh.original(vertex)];
    }

    unsigned int
    edge_node(const unsigned int edge) const
    {
      return edge_nodes[edge];
    }

    /// The place in `ranges`.
    std::size_t
    range_of(const unsigned int node) const
    {
      return node_ranges[node];
    }

    std::size_t
    n_strips() const
    {
      return ranges.size() / 2 - 2;
    }

    /// Whether this rank answers for the node.
    bool
    owns(const unsigned int node) const
    {
      return node >= mesh.shared.numbers.size() ||
             shared_nodes->in_local_range(mesh.shared.numbers[node]);
    }

    /**
     * Call @p work for all batches on all threads, but never at once for two
     * with a common node. The order of the calls for one node is fixed.
     */
    void
    for_each_batch_exclusively(
      const std::function<void(const CellBatch &)> &work) const;

    const LocalMesh &mesh;

    /// Of each group in turn, the vertices and then the edges.
    std::vector<NodeRange> ranges;

    /// The distribution of SharedNodes::numbers.
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> shared_nodes;

  private:
    void
    order_nodes();

    void
    colour();

    std::vector<unsigned int>  vertex_nodes;
    std::vector<unsigned int>  edge_nodes;
    std::vector<unsigned char> node_ranges;

    /// For each colour, chunks with no node in common.
    std::vector<std::vector<std::size_t>> colours;
  };
} // namespace HctVem
