#include "mesh/partition.h"

#include <deal.II/lac/sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>

#include <numeric>
#include <optional>

#include "mesh/plane/adjacency.h"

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
      if (n_cells < 8UL * n_ranks)
        {
          for (std::size_t c = 0; c < n_cells; ++c)
            owners[c] = c * n_ranks / n_cells;
          return owners;
        }

      const Adjacency           adjacency(mesh);
      std::vector<unsigned int> lengths;
      for (std::size_t c = 0; c < n_cells; ++c)
        lengths.push_back(mesh.n_corners(c) + 1);
      dealii::SparsityPattern graph(n_cells, n_cells, lengths);
      for (unsigned int side = 0; side < mesh.sides.size(); ++side)
        if (const unsigned int twin = adjacency.twins[side]; twin != none)
          graph.add(adjacency.cells[side], adjacency.cells[twin]);
      graph.compress();
      dealii::SparsityTools::partition(
        graph, n_ranks, owners, dealii::SparsityTools::Partitioner::metis);
      return owners;
    }

    /// Cuts out each rank's share. Nodes are the vertices, and then the edges.
    class Partition
    {
    public:
      Partition(const Mesh &mesh, const unsigned int n_ranks)
        : mesh(mesh)
        , owners(find_owners(mesh, n_ranks))
        , shared_numbers(mesh.n_original_vertices() + mesh.n_edges, none)
        , bounds(n_ranks + 1)
      {
        // A node belongs to the rank of its first cell.
        std::vector<unsigned int> node_owners = shared_numbers;
        for (std::size_t c = 0; c < owners.size(); ++c)
          for_each_node(c, [&](const std::size_t node) {
            unsigned int &owner = node_owners[node];
            if (owner == none)
              owner = owners[c];
            else if (owner != owners[c] && shared_numbers[node] == none)
              shared_numbers[node] = bounds[owner + 1]++;
          });
        std::partial_sum(bounds.begin(), bounds.end(), bounds.begin());
        for (std::size_t node = 0; node < node_owners.size(); ++node)
          if (shared_numbers[node] != none)
            shared_numbers[node] += bounds[node_owners[node]];
      }

      MeshShare
      share_of(const unsigned int rank) const
      {
        MeshShare share{mesh.without_vertices(), {}, {}};
        share.splits        = mesh.splits;
        share.n_parts       = mesh.n_parts;
        share.tile_width    = mesh.tile_width;
        share.shared.bounds = bounds;

        std::vector<unsigned int> local(shared_numbers.size(), none);
        for (unsigned int c = 0; c < owners.size(); ++c)
          if (owners[c] == rank)
            {
              share.numbers.push_back(c);
              for_each_node(c,
                            [&](const std::size_t node) { local[node] = 0; });
            }

        for (const bool is_shared : {true, false})
          {
            for (std::size_t node = 0; node < local.size(); ++node)
              if (local[node] != none &&
                  is_shared == (shared_numbers[node] != none))
                local[node] = add_node(node, share);
            if (is_shared)
              {
                share.shared.n_vertices = share.vertices.size();
                share.shared.n_edges    = share.n_edges;
              }
          }

        std::map<unsigned int, unsigned int> copies;
        for (const unsigned int c : share.numbers)
          {
            for (Side side : mesh.sides_of(c))
              {
                side.edge = local[mesh.n_original_vertices() + side.edge];
                const unsigned int original = local[mesh.original(side.vertex)];
                if (side.vertex < mesh.n_original_vertices())
                  side.vertex = original;
                else
                  {
                    const auto [copy, is_new] =
                      copies.try_emplace(side.vertex, share.vertices.size());
                    if (is_new)
                      {
                        share.vertices.push_back(mesh.vertices[side.vertex]);
                        share.originals.push_back(original);
                      }
                    side.vertex = copy->second;
                  }
                if (side.curve != none)
                  share.curves.push_back(
                    mesh
                      .curves[std::exchange(side.curve, share.curves.size())]);
                share.sides.push_back(side);
              }
            share.cells.push_back(mesh.cells[c]);
            share.starts.push_back(share.sides.size());
          }
        return share;
      }

    private:
      template <typename Action>
      void
      for_each_node(const std::size_t cell, const Action &action) const
      {
        for (unsigned int s = 0; s < mesh.n_corners(cell); ++s)
          {
            action(mesh.original(mesh.side(cell, s).vertex));
            action(mesh.n_original_vertices() + mesh.side(cell, s).edge);
          }
      }

      /// Return its number among the share's vertices or edges.
      unsigned int
      add_node(const std::size_t node, MeshShare &share) const
      {
        if (shared_numbers[node] != none)
          share.shared.numbers.push_back(shared_numbers[node]);
        if (node >= mesh.n_original_vertices())
          return share.n_edges++;
        share.vertices.push_back(mesh.vertices[node]);
        return share.vertices.size() - 1;
      }

      const Mesh                     &mesh;
      const std::vector<unsigned int> owners;

      /// As in SharedNodes, and `none` for a node that one rank has alone.
      std::vector<unsigned int> shared_numbers;
      std::vector<unsigned int> bounds;
    };
  } // namespace

  MeshShare
  share_out(Mesh &mesh, const Communicator &communicator)
  {
    if (communicator.size == 1)
      {
        MeshShare share{std::exchange(mesh, {}), {}, {}};
        share.numbers.resize(share.cells.size());
        std::iota(share.numbers.begin(), share.numbers.end(), 0);
        return share;
      }

    std::optional<Partition> partition;
    communicator.on_root([&] { partition.emplace(mesh, communicator.size); });
    if (!communicator.is_root())
      return from_bytes<MeshShare>(communicator.receive(0));

    for (int rank = 1; rank < communicator.size; ++rank)
      communicator.send(to_bytes(partition->share_of(rank)), rank);
    return partition->share_of(0);
  }
} // namespace HctVem
