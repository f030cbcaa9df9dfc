#include "solver/topology.h"

#include <deal.II/base/graph_coloring.h>

#include "base/threads.h"

namespace HctVem
{
  Topology::Topology(const LocalMesh &mesh)
    : mesh(mesh)
  {
    const SharedNodes &shared     = mesh.shared;
    const unsigned int n_shared   = shared.numbers.size(),
                       first_edge = mesh.n_original_vertices() + shared.n_edges;
    ranges                        = {{{0, shared.n_vertices, false},
                                      {shared.n_vertices, n_shared, true},
                                      {n_shared, first_edge, false},
                                      {first_edge, first_edge + mesh.n_edges - shared.n_edges, true}}};

    dealii::IndexSet owned(shared.bounds.back()), ghosts = owned;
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
