#include "solver/topology.h"

#include <deal.II/base/graph_coloring.h>

#include "base/threads.h"

namespace HctVem
{
  Topology::Topology(const LocalMesh &mesh)
    : mesh(mesh)
  {
    order_nodes();

    const SharedNodes &shared = mesh.shared;
    dealii::IndexSet   owned(shared.bounds.back()), ghosts = owned;
    owned.add_range(shared.bounds[mesh.communicator.rank],
                    shared.bounds[mesh.communicator.rank + 1]);
    std::vector<unsigned int> sorted = shared.numbers;
    std::sort(sorted.begin(), sorted.end());
    ghosts.add_indices(sorted.begin(), sorted.end());

    // deal.II divides by the size when it looks for the ghosts' owners.
    using dealii::Utilities::MPI::Partitioner;
    shared_nodes =
      owned.size() == 0 ?
        std::make_shared<Partitioner>(owned, mesh.communicator.handle) :
        std::make_shared<Partitioner>(owned, ghosts, mesh.communicator.handle);
    colour();
  }

  void
  Topology::order_nodes()
  {
    // Strips of this size leave a few percent of the nodes to the separators.
    const std::size_t  n_cells = mesh.cells.size();
    const unsigned int strips  = std::clamp<std::size_t>(
                         mesh.sides.size() / 40'000, 1, 16),
                       separators = strips + 1;

    // Until they are numbered, the nodes hold their groups.
    vertex_nodes.assign(mesh.n_original_vertices(), none);
    edge_nodes.assign(mesh.n_edges, none);
    for (std::size_t cell = 0; cell < n_cells; ++cell)
      {
        const Side *begin = &mesh.side(cell, 0),
                   *end   = begin + mesh.n_corners(cell);
        const bool touches_shared =
          std::any_of(begin, end, [&](const Side &side) {
            return mesh.original(side.vertex) < mesh.shared.n_vertices;
          });
        const unsigned int own =
          touches_shared ? separators : 1 + cell * strips / n_cells;
        for (const Side *side = begin; side != end; ++side)
          for (unsigned int *group :
               {&vertex_nodes[mesh.original(side->vertex)],
                &edge_nodes[side->edge]})
            *group = *group == none || *group == own ? own : separators;
      }
    std::fill_n(vertex_nodes.begin(), mesh.shared.n_vertices, 0);
    std::fill_n(edge_nodes.begin(), mesh.shared.n_edges, 0);

    const auto for_each_node = [&](const auto &action) {
      for (unsigned int &node : vertex_nodes)
        action(node, 2 * node);
      for (unsigned int &node : edge_nodes)
        action(node, 2 * node + 1);
    };
    std::vector<unsigned int> sizes(2 * (separators + 1));
    for_each_node(
      [&](unsigned int, const unsigned int range) { ++sizes[range]; });
    for (unsigned int range = 0; range < sizes.size(); ++range)
      {
        const unsigned int begin = node_ranges.size();
        ranges.push_back({begin, begin, range % 2 == 1});
        node_ranges.resize(begin + sizes[range], range);
      }
    for_each_node([&](unsigned int &node, const unsigned int range) {
      node = ranges[range].end++;
    });
  }

  void
  Topology::colour()
  {
    // Two chunks with a common vertex both list the first chunk that has it.
    const std::size_t n_chunks = mesh.chunks.size() - 1;
    std::vector<std::vector<dealii::types::global_dof_index>> conflicts(
      n_chunks);
    std::vector<unsigned int> first_chunks(mesh.vertices.size(), none);
    for (unsigned int chunk = 0; chunk < n_chunks; ++chunk)
      {
        const unsigned int begin = mesh.batches[mesh.chunks[chunk]][0],
                           end   = chunk + 1 < n_chunks ?
                                     mesh.batches[mesh.chunks[chunk + 1]][0] :
                                     mesh.cells.size();
        std::vector<bool> is_listed(n_chunks);
        for (unsigned int side = mesh.starts[begin]; side < mesh.starts[end];
             ++side)
          {
            unsigned int &first =
              first_chunks[mesh.original(mesh.sides[side].vertex)];
            first = std::min(first, chunk);
            if (!is_listed[first])
              conflicts[chunk].push_back(first);
            is_listed[first] = true;
          }
      }

    using Iterator = decltype(conflicts)::const_iterator;
    if (n_chunks > 0)
      for (const auto &chunks :
           dealii::GraphColoring::make_graph_coloring<Iterator>(
             conflicts.cbegin(), conflicts.cend(), [](const Iterator &chunk) {
               return *chunk;
             }))
        {
          colours.emplace_back();
          for (const Iterator &chunk : chunks)
            colours.back().push_back(chunk - conflicts.cbegin());
        }
  }

  void
  Topology::for_each_batch_exclusively(
    const std::function<void(const CellBatch &)> &work) const
  {
    mesh.communicator.together([&] {
      for (const auto &chunks : colours)
        parallel_for(chunks.size(), [&](const std::size_t i) {
          for (std::size_t batch = mesh.chunks[chunks[i]];
               batch < mesh.chunks[chunks[i] + 1];
               ++batch)
            work(mesh.batch(batch));
        });
    });
  }
} // namespace HctVem
