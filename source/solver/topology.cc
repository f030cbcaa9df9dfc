#include "solver/topology.h"

#include <deal.II/base/graph_coloring.h>
#include <deal.II/lac/la_parallel_vector.h>

#include "base/threads.h"

namespace HctVem
{
  Topology::Topology(const LocalMesh &mesh, const unsigned int degree)
    : mesh(mesh)
    , n_kinds(degree == 1 ? 1 : 2 * (mesh.dim - 1))
  {
    order_nodes();

    const SharedNodes &shared = mesh.shared;
    dealii::IndexSet   owned(shared.bounds.back()), ghosts = owned;
    owned.add_range(shared.bounds[mesh.communicator.rank],
                    shared.bounds[mesh.communicator.rank + 1]);
    std::vector<unsigned int> sorted = shared.numbers;
    std::sort(sorted.begin(), sorted.end());
    ghosts.add_indices(sorted.begin(), sorted.end());
    shared_nodes = make_partitioner(owned, ghosts, mesh.communicator);
    colour();
  }

  void
  Topology::order_nodes()
  {
    // Smaller strips would leave too many nodes to the separators.
    const std::size_t n_cells = mesh.cells.size();
    while (n_strips < 16 && mesh.sides.size() > 100'000 * n_strips)
      n_strips *= 2;

    // Until they are numbered, the nodes hold their groups. Counted from the
    // end, group h has the parent h / 2.
    const unsigned int end = 2 * n_strips;
    for (unsigned int kind = 0; kind < n_kinds; ++kind)
      nodes[kind].assign(mesh.n_entities(kind), none);
    for (std::size_t cell = 0; cell < n_cells; ++cell)
      {
        unsigned int own = 1 + cell * n_strips / n_cells;
        mesh.for_each_entity(
          cell, 1, [&](Entity, const unsigned int vertex, bool) {
            own = vertex < mesh.shared.counts[vertex_entity] ? end - 1 : own;
          });
        mesh.for_each_entity(
          cell,
          n_kinds,
          [&](const Entity kind, const unsigned int number, bool) {
            unsigned int &group = nodes[kind][number];
            group               = group == none ? own : group;
            for (unsigned int other = own; other != group;)
              {
                // Both climb to their common ancestor.
                unsigned int &lower = other < group ? other : group;
                lower               = end - (end - lower) / 2;
              }
          });
      }
    for (unsigned int kind = 0; kind < n_kinds; ++kind)
      std::fill_n(nodes[kind].begin(), mesh.shared.counts[kind], 0);

    const auto for_all_nodes = [&](const auto &action) {
      for (unsigned int kind = 0; kind < n_kinds; ++kind)
        for (unsigned int &node : nodes[kind])
          action(node, n_kinds * node + kind);
    };
    std::vector<unsigned int> sizes(n_kinds * end);
    for_all_nodes(
      [&](unsigned int, const unsigned int range) { ++sizes[range]; });
    for (unsigned int range = 0; range < sizes.size(); ++range)
      {
        const unsigned int begin = node_ranges.size();
        ranges.push_back({begin, begin, Entity(range % n_kinds)});
        node_ranges.resize(begin + sizes[range], range);
      }
    for_all_nodes([&](unsigned int &node, const unsigned int range) {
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
        std::vector<bool> is_listed(n_chunks);
        for (std::size_t cell = chunk * mesh.chunk_size;
             cell < std::min((chunk + 1) * mesh.chunk_size, mesh.cells.size());
             ++cell)
          mesh.for_each_entity(
            cell, 1, [&](Entity, const unsigned int vertex, bool) {
              unsigned int &first = first_chunks[vertex];
              first               = std::min(first, chunk);
              if (!is_listed[first])
                conflicts[chunk].push_back(first);
              is_listed[first] = true;
            });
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
    for_each_index_exclusively(
      [&](const std::size_t batch) { work(mesh.batch(batch)); });
  }

  void
  Topology::for_each_index_exclusively(
    const std::function<void(std::size_t)> &work) const
  {
    mesh.communicator.together([&] {
      for (const auto &chunks : colours)
        parallel_for(chunks.size(), [&](const std::size_t i) {
          for (std::size_t batch = mesh.chunks[chunks[i]];
               batch < mesh.chunks[chunks[i] + 1];
               ++batch)
            work(batch);
        });
    });
  }

  void
  Topology::sum_over_ranks(
    const std::vector<std::pair<unsigned int, Values>> &entities) const
  {
    std::size_t longest = 0;
    for (const auto &entity : entities)
      longest = std::max(longest, entity.second.size());
    longest = std::lround(mesh.communicator.max(static_cast<double>(longest)));

    for (std::size_t i = 0; i < longest; ++i)
      {
        dealii::LinearAlgebra::distributed::Vector<double> sums(shared_nodes);
        for (const auto &[number, values] : entities)
          sums[number] = i < values.size() ? values[i] : 0;
        sums.compress(dealii::VectorOperation::add);
        sums.update_ghost_values();
        for (const auto &[number, values] : entities)
          if (i < values.size())
            values[i] = std::as_const(sums)[number];
      }
  }
} // namespace HctVem
