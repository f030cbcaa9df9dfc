#include "mesh/generate.h"

#include <unordered_map>

#include "mesh/adjacency.h"

namespace HctVem
{
  namespace
  {
    /// A triangulation of the square (0, 4)^2.
    struct Tile
    {
      std::vector<std::array<long, 2>>         vertices;
      std::vector<std::array<unsigned int, 3>> cells;
    };

    Tile
    tile_of(const Geometry geometry)
    {
      if (geometry == Geometry::irregular_square)
        return {{{0, 0},
                 {2, 0},
                 {4, 0},
                 {4, 2},
                 {4, 4},
                 {2, 4},
                 {0, 4},
                 {0, 2},
                 {3, 2}},
                {{0, 1, 7},
                 {1, 8, 7},
                 {1, 2, 8},
                 {2, 3, 8},
                 {3, 4, 8},
                 {4, 5, 8},
                 {5, 6, 8},
                 {6, 7, 8}}};
      return {{{0, 0}, {4, 0}, {4, 4}, {0, 4}}, {{0, 1, 3}, {1, 2, 3}}};
    }

    void
    label_boundary(Mesh &mesh, const bool has_notch)
    {
      const std::array<const char *, 5> names{
        {"left", "right", "bottom", "top", "notch"}};
      for (unsigned int g = 0; g < (has_notch ? 5 : 4); ++g)
        {
          mesh.boundaries.groups.push_back({static_cast<int>(g) + 1, names[g]});
          mesh.boundaries.sets.push_back({g});
        }

      const Bounds    box = bounds_of(mesh.vertices);
      const Adjacency adjacency(mesh);
      for (unsigned int side = 0; side < mesh.sides.size(); ++side)
        if (adjacency.twins[side] == none)
          {
            const unsigned int cell = adjacency.cells[side];
            const Position     p =
              mesh.segment(cell, side - mesh.starts[cell]).at(0.5);
            const std::array<bool, 4> lies_on{{p.x == box.lower.x,
                                               p.x == box.upper.x,
                                               p.y == box.lower.y,
                                               p.y == box.upper.y}};
            mesh.sides[side].label =
              std::find(lies_on.begin(), lies_on.end(), true) - lies_on.begin();
          }
    }
  } // namespace

  Mesh
  generate_mesh(const Geometry geometry, const unsigned int level)
  {
    const bool   is_l_shape = geometry == Geometry::l_shape;
    const long   n = 1L << (level - 1), first = is_l_shape ? -n : 0;
    const double width = 1 / static_cast<double>(n);
    const Tile   tile  = tile_of(geometry);

    Mesh mesh;
    mesh.tile_width = is_l_shape ? 0 : width;
    mesh.regions    = {{{1, "domain"}}, {{0}}};

    std::unordered_map<long, unsigned int> numbers;
    const auto vertex = [&](const long x, const long y) {
      const auto [entry, is_new] =
        numbers.try_emplace(x + 16 * n * y, mesh.vertices.size());
      if (is_new)
        mesh.vertices.push_back(
          width / 4 * Position{static_cast<double>(x), static_cast<double>(y)});
      return entry->second;
    };

    for (long j = first; j < n; ++j)
      for (long i = first; i < (j < 0 ? 0 : n); ++i)
        for (const auto &corners : tile.cells)
          {
            Sides cell;
            for (const unsigned int corner : corners)
              cell.push_back({vertex(4 * i + tile.vertices[corner][0],
                                     4 * j + tile.vertices[corner][1])});
            mesh.add_cell(cell, 0);
          }

    label_boundary(mesh, is_l_shape);
    sort_mesh(mesh);
    return mesh;
  }
} // namespace HctVem
