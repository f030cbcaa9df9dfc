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

  /// The nodes of a rank's cells, which are their vertices and edges, in the
  /// order of the solver's sweeps.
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
      const unsigned int original = mesh.original(vertex);
      return original < mesh.shared.n_vertices ? original :
                                                 original + mesh.shared.n_edges;
    }

    unsigned int
    edge_node(const unsigned int edge) const
    {
      return edge + (edge < mesh.shared.n_edges ? mesh.shared.n_vertices :
                                                  mesh.n_original_vertices());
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

    /// The vertices and the edges that cells of other ranks have too, and then
    /// the other vertices and edges.
    std::array<NodeRange, 4> ranges{};

    /// The distribution of SharedNodes::numbers.
    std::shared_ptr<const dealii::Utilities::MPI::Partitioner> shared_nodes;

  private:
    void
    colour();

    /// For each colour, chunks with no node in common.
    std::vector<std::vector<std::size_t>> colours;
  };
} // namespace HctVem
