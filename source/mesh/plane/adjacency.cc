#include "mesh/plane/adjacency.h"

#include <numeric>

namespace HctVem
{
  Adjacency::Adjacency(const Mesh &mesh)
    : cells(mesh.sides.size())
    , twins(mesh.sides.size(), none)
    , mesh(mesh)
    , starts(mesh.vertices.size() + 1)
    , entries(mesh.sides.size())
  {
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      std::fill(
        cells.begin() + mesh.starts[c], cells.begin() + mesh.starts[c + 1], c);

    const auto ends = [&](const unsigned int side) {
      return std::minmax(mesh.sides[side].vertex,
                         mesh.sides[after(side)].vertex);
    };
    for (unsigned int side = 0; side < entries.size(); ++side)
      ++starts[ends(side).first];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (unsigned int side = 0; side < entries.size(); ++side)
      {
        const auto [low, high] = ends(side);
        entries[--starts[low]] = {high, side};
      }

    for (std::size_t v = 0; v < mesh.vertices.size(); ++v)
      {
        std::sort(entries.begin() + starts[v], entries.begin() + starts[v + 1]);
        for (std::size_t i = starts[v] + 1; i < starts[v + 1]; ++i)
          if (entries[i].first == entries[i - 1].first)
            {
              twins[entries[i].second]     = entries[i - 1].second;
              twins[entries[i - 1].second] = entries[i].second;
            }
      }
  }

  std::vector<unsigned int>
  Adjacency::between(const unsigned int a, const unsigned int b) const
  {
    const auto [low, high]        = std::minmax(a, b);
    const auto                end = entries.begin() + starts[low + 1];
    std::vector<unsigned int> sides;
    for (auto entry = std::lower_bound(
           entries.begin() + starts[low], end, std::pair(high, 0U));
         entry != end && entry->first == high;
         ++entry)
      sides.push_back(entry->second);
    return sides;
  }

  namespace
  {
    /// Breadth first, one part after the other.
    std::vector<unsigned int>
    order_cells(Mesh &mesh, const Adjacency &adjacency)
    {
      std::vector<unsigned int> order;
      order.reserve(mesh.cells.size());
      std::vector<bool> seen(mesh.cells.size());
      const auto        visit = [&](const unsigned int cell) {
        seen[cell]            = true;
        mesh.cells[cell].part = mesh.n_parts - 1;
        order.push_back(cell);
      };

      mesh.n_parts = 0;
      for (unsigned int seed = 0; seed < mesh.cells.size(); ++seed)
        if (!seen[seed])
          {
            ++mesh.n_parts;
            visit(seed);
            for (std::size_t i = order.size() - 1; i < order.size(); ++i)
              for (unsigned int side = mesh.starts[order[i]];
                   side < mesh.starts[order[i] + 1];
                   ++side)
                if (const unsigned int twin = adjacency.twins[side];
                    twin != none && !seen[adjacency.cells[twin]])
                  visit(adjacency.cells[twin]);
          }
      return order;
    }

    /// Give @p number to the sides that start at the same corner as @p start,
    /// and that turning about it reaches.
    void
    number_corner(const unsigned int         start,
                  const unsigned int         number,
                  const Adjacency           &adjacency,
                  std::vector<unsigned int> &numbers)
    {
      const std::vector<unsigned int> &twins = adjacency.twins;
      for (unsigned int side = start; side != none && numbers[side] == none;
           side              = twins[adjacency.before(side)])
        numbers[side] = number;
      for (unsigned int side = twins[start];
           side != none && numbers[adjacency.after(side)] == none;
           side = twins[adjacency.after(side)])
        numbers[adjacency.after(side)] = number;
    }
  } // namespace

  std::vector<unsigned int>
  sort_mesh(Mesh &mesh)
  {
    const Adjacency           adjacency(mesh);
    std::vector<unsigned int> order = order_cells(mesh, adjacency);

    // The new numbers of each old side's vertex and edge.
    std::vector<unsigned int> corners(mesh.sides.size(), none), edges = corners,
                                                                starts{0};
    std::vector<Position> vertices;
    std::vector<Cell>     cells;
    std::vector<Side>     sides;
    vertices.reserve(mesh.vertices.size());
    cells.reserve(order.size());
    starts.reserve(order.size() + 1);
    sides.reserve(mesh.sides.size());
    mesh.counts[edge_entity] = 0;
    for (const unsigned int cell : order)
      {
        for (unsigned int old = mesh.starts[cell]; old < mesh.starts[cell + 1];
             ++old)
          {
            if (corners[old] == none)
              {
                number_corner(old, vertices.size(), adjacency, corners);
                vertices.push_back(mesh.vertices[mesh.sides[old].vertex]);
              }
            const bool is_second = edges[old] != none;
            sides.push_back(
              {corners[old],
               mesh.sides[old].label,
               mesh.sides[old].curve,
               is_second ? edges[old] : mesh.counts[edge_entity]++,
               is_second});
            if (adjacency.twins[old] != none)
              edges[adjacency.twins[old]] = sides.back().face;
          }
        cells.push_back(mesh.cells[cell]);
        starts.push_back(sides.size());
      }
    mesh.vertices = std::move(vertices);
    mesh.cells    = std::move(cells);
    mesh.starts   = std::move(starts);
    mesh.sides    = std::move(sides);
    return order;
  }
} // namespace HctVem
