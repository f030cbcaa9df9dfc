#include "solver/topology.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_simplex_p.h>

#include "base/threads.h"

namespace HctVem
{
  Topology::Topology(const LocalMesh &mesh, const bool with_edges)
    : mesh(mesh)
    , n_corners(Cell().vertices.size())
    , nodes_per_cell(with_edges ? 2 * n_corners : n_corners)
    , batches_per_chunk(
        std::max<std::size_t>(n_batches(mesh.mesh.cells.size()) / 128, 32))
  {
    // Lagrange's element of degree 1 or 2 has one unknown on each node.
    dealii::DoFHandler<2> dof_handler(*mesh.triangulation);
    dof_handler.distribute_dofs(dealii::FE_SimplexP<2>(with_edges ? 2 : 1));
    const dealii::IndexSet &owned = dof_handler.locally_owned_dofs();

    std::vector<dealii::types::global_dof_index> indices(nodes_per_cell),
      global;
    global.reserve(mesh.mesh.cells.size() * nodes_per_cell);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          cell->get_dof_indices(indices);
          global.insert(global.end(), indices.begin(), indices.end());
        }

    dealii::IndexSet                          ghosts(owned.size());
    std::set<dealii::types::global_dof_index> foreign;
    for (const auto index : global)
      if (!owned.is_element(index))
        foreign.insert(index);
    ghosts.add_indices(foreign.begin(), foreign.end());
    partitioner = std::make_shared<dealii::Utilities::MPI::Partitioner>(
      owned, ghosts, mesh.communicator.handle);

    const unsigned int         n_owned = partitioner->locally_owned_size();
    std::vector<unsigned char> stage_of(n_local(*partitioner), 0);
    std::fill_n(stage_of.begin(), n_owned, 2);
    for (const auto &[begin, end] : partitioner->import_indices())
      std::fill(stage_of.begin() + begin, stage_of.begin() + end, 0);

    cell_nodes.reserve(global.size());
    for (std::size_t start = 0; start < global.size(); start += nodes_per_cell)
      for (unsigned int n = 0; n < nodes_per_cell; ++n)
        stage_of[cell_nodes.emplace_back(partitioner->global_to_local(
          global[start + n]))] |= n < n_corners ? 0U : 1U;

    std::vector<unsigned int> node_of(stage_of.size());
    for (unsigned int s = 0; s < stages.size(); ++s)
      {
        const unsigned int begin = local_indices.size();
        for (unsigned int i = 0; i < stage_of.size(); ++i)
          if (stage_of[i] == s)
            {
              node_of[i] = local_indices.size();
              local_indices.push_back(i);
            }
        stages[s] = {begin,
                     static_cast<unsigned int>(local_indices.size()),
                     s % 2 == 1,
                     s < 2};
      }
    for (unsigned int &node : cell_nodes)
      node = node_of[node];

    colour();
  }

  void
  Topology::colour()
  {
    // The colours in use at each node, as bits. Beyond those, a chunk gets its
    // own.
    constexpr unsigned int     n_bits = 32;
    std::vector<std::uint32_t> used(n_nodes());
    colours.resize(n_bits);

    const std::size_t chunk_length =
      batches_per_chunk * n_lanes * nodes_per_cell;
    for (std::size_t chunk = 0; chunk * chunk_length < cell_nodes.size();
         ++chunk)
      {
        const std::size_t begin = chunk * chunk_length,
                          end =
                            std::min(begin + chunk_length, cell_nodes.size());
        std::uint32_t taken = 0;
        for (std::size_t i = begin; i < end; ++i)
          taken |= used[cell_nodes[i]];

        unsigned int free = 0;
        while (free < n_bits && (taken >> free & 1U) != 0)
          ++free;
        (free < n_bits ? colours[free] : colours.emplace_back())
          .push_back(chunk);
        for (std::size_t i = begin; i < end && free < n_bits; ++i)
          used[cell_nodes[i]] |= 1U << free;
      }
  }

  void
  Topology::for_each_batch_exclusively(
    const std::function<void(const CellBatch &)> &work) const
  {
    const std::size_t n = n_batches(mesh.mesh.cells.size());
    mesh.communicator.together([&] {
      for (const auto &chunks : colours)
        parallel_for(chunks.size(), [&](const std::size_t i) {
          for (std::size_t batch = chunks[i] * batches_per_chunk;
               batch < std::min(n, (chunks[i] + 1) * batches_per_chunk);
               ++batch)
            work(batch_of(mesh.mesh, batch));
        });
    });
  }
} // namespace HctVem
