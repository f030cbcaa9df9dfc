#include "mesh/partition.h"

#include <deal.II/lac/sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>

namespace HctVem
{
  namespace
  {
    std::vector<unsigned int>
    find_owners(const Mesh &mesh, const unsigned int n_ranks)
    {
      const std::size_t         n_cells = mesh.cells.size();
      std::vector<unsigned int> owners(n_cells);

      // METIS complains about graphs with hardly more nodes than parts.
      if (n_ranks == 1 || n_cells < 8UL * n_ranks)
        {
          for (std::size_t c = 0; c < n_cells; ++c)
            owners[c] = c * n_ranks / n_cells;
          return owners;
        }

      const std::vector<unsigned int> twins = SideIndex(mesh).twins();
      dealii::SparsityPattern         graph(n_cells, n_cells, 4);
      for (unsigned int side = 0; side < twins.size(); ++side)
        if (twins[side] != none)
          graph.add(side / 3, twins[side] / 3);
      graph.compress();
      dealii::SparsityTools::partition(
        graph, n_ranks, owners, dealii::SparsityTools::Partitioner::metis);
      return owners;
    }

    MeshShare
    share_of(const Mesh                      &mesh,
             const std::vector<unsigned int> &owners,
             const unsigned int               rank)
    {
      MeshShare share{
        {{}, {}, mesh.regions, mesh.boundaries, mesh.n_parts, mesh.tile_width},
        {},
        {},
        mesh.size()};

      std::vector<bool> touched(mesh.vertices.size());
      for (unsigned int c = 0; c < owners.size(); ++c)
        if (owners[c] == rank)
          {
            share.numbers.push_back(c);
            for (const unsigned int v : mesh.cells[c].vertices)
              touched[v] = true;
          }

      std::vector<bool> needed = touched;
      for (unsigned int c = 0; c < owners.size(); ++c)
        if (const auto &v = mesh.cells[c].vertices;
            owners[c] != rank &&
            (touched[v[0]] || touched[v[1]] || touched[v[2]]))
          {
            share.numbers.push_back(c);
            share.ghost_owners.push_back(owners[c]);
            needed[v[0]] = needed[v[1]] = needed[v[2]] = true;
          }

      std::vector<unsigned int> local(mesh.vertices.size(), none);
      for (std::size_t v = 0; v < local.size(); ++v)
        if (needed[v])
          {
            local[v] = share.mesh.vertices.size();
            share.mesh.vertices.push_back(mesh.vertices[v]);
          }

      share.mesh.cells.reserve(share.numbers.size());
      for (const unsigned int c : share.numbers)
        for (unsigned int &v :
             share.mesh.cells.emplace_back(mesh.cells[c]).vertices)
          v = local[v];
      return share;
    }
  } // namespace

  MeshShare
  share_out(const Mesh &mesh, const Communicator &communicator)
  {
    std::vector<unsigned int> owners;
    communicator.on_root(
      [&] { owners = find_owners(mesh, communicator.size); });
    if (!communicator.is_root())
      return unpack<MeshShare>(communicator.receive(0));

    for (int rank = 1; rank < communicator.size; ++rank)
      communicator.send(pack(share_of(mesh, owners, rank)), rank);
    return share_of(mesh, owners, 0);
  }
} // namespace HctVem
