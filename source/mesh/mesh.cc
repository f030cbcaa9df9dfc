#include "mesh/mesh.h"

#include <numeric>

namespace HctVem
{
  MeshSize
  Mesh::size() const
  {
    std::size_t n_sides = 0;
    for (const Cell &cell : cells)
      n_sides += 6 - std::count(cell.sides.begin(), cell.sides.end(), none);
    return {static_cast<double>(vertices.size()),
            static_cast<double>(n_sides) / 2,
            static_cast<double>(cells.size())};
  }

  SideIndex::SideIndex(const Mesh &mesh)
    : starts(mesh.vertices.size() + 1)
    , entries(3 * mesh.cells.size())
  {
    const auto ends = [&](const unsigned int side) {
      const auto &vertices = mesh.cells[side / 3].vertices;
      return std::minmax(vertices[side % 3], vertices[next(side % 3)]);
    };

    for (unsigned int side = 0; side < entries.size(); ++side)
      ++starts[ends(side).first];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (unsigned int side = 0; side < entries.size(); ++side)
      entries[--starts[ends(side).first]] = {ends(side).second, side};
    for (std::size_t v = 0; v < mesh.vertices.size(); ++v)
      std::sort(entries.begin() + starts[v], entries.begin() + starts[v + 1]);
  }

  std::vector<unsigned int>
  SideIndex::between(const unsigned int a, const unsigned int b) const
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

  std::vector<unsigned int>
  SideIndex::twins() const
  {
    std::vector<unsigned int> twins(entries.size(), none);
    for (std::size_t v = 0; v + 1 < starts.size(); ++v)
      for (std::size_t i = starts[v] + 1; i < starts[v + 1]; ++i)
        if (entries[i].first == entries[i - 1].first)
          {
            twins[entries[i].second]     = entries[i - 1].second;
            twins[entries[i - 1].second] = entries[i].second;
          }
    return twins;
  }

  namespace
  {
    /// Breadth first, one part after the other.
    std::vector<unsigned int>
    order_cells(Mesh &mesh, const std::vector<unsigned int> &twins)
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
              for (unsigned int s = 0; s < 3; ++s)
                if (const unsigned int twin = twins[3 * order[i] + s];
                    twin != none && !seen[twin / 3])
                  visit(twin / 3);
          }
      return order;
    }

    /// Give @p number to the corners that turning about one reaches. Corner c
    /// starts side c.
    void
    number_fan(const unsigned int               start,
               const unsigned int               number,
               const std::vector<unsigned int> &twins,
               std::vector<unsigned int>       &numbers)
    {
      const auto following = [](const unsigned int side) {
        return side / 3 * 3 + next(side % 3);
      };

      for (unsigned int corner = start;
           corner != none && numbers[corner] == none;
           corner = twins[following(following(corner))])
        numbers[corner] = number;
      for (unsigned int side = twins[start];
           side != none && numbers[following(side)] == none;
           side = twins[following(side)])
        numbers[following(side)] = number;
    }
  } // namespace

  std::vector<unsigned int>
  sort_mesh(Mesh &mesh)
  {
    const std::vector<unsigned int> twins = SideIndex(mesh).twins();
    std::vector<unsigned int>       order = order_cells(mesh, twins);

    std::vector<unsigned int> numbers(twins.size(), none);
    std::vector<Position>     vertices;
    std::vector<Cell>         cells;
    cells.reserve(order.size());
    for (const unsigned int old : order)
      {
        Cell &cell = cells.emplace_back(mesh.cells[old]);
        for (unsigned int c = 0; c < 3; ++c)
          {
            if (numbers[3 * old + c] == none)
              {
                number_fan(3 * old + c, vertices.size(), twins, numbers);
                vertices.push_back(mesh.vertices[cell.vertices[c]]);
              }
            cell.vertices[c] = numbers[3 * old + c];
          }
      }
    mesh.vertices = std::move(vertices);
    mesh.cells    = std::move(cells);
    return order;
  }
} // namespace HctVem
