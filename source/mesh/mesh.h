#pragma once

#include <array>
#include <cstddef>
#include <limits>
#include <string>
#include <vector>

#include "base/geometry.h"

namespace HctVem
{
  /// Stands for a missing index.
  constexpr unsigned int none = std::numeric_limits<unsigned int>::max();

  /// The most cells that a mesh may have.
  constexpr std::size_t max_cells = 100'000'000;

  /// A physical group of cells or of edges.
  struct Group
  {
    int         number = 0;
    std::string name;

    /// Whether some of the group's edges are not on the boundary.
    bool is_inside = false;

    std::string
    title() const
    {
      return name.empty() ? std::to_string(number) : name;
    }

    template <typename Archive>
    void
    serialize(Archive &archive)
    {
      archive(number, name, is_inside);
    }
  };

  /// Groups may overlap, so a cell or edge has a label for its set of groups.
  struct Labels
  {
    std::vector<Group> groups;

    /// For each label in use, ascending indices into `groups`.
    std::vector<std::vector<unsigned int>> sets;

    bool
    contains(const unsigned int label, const unsigned int group) const
    {
      return std::binary_search(sets[label].begin(), sets[label].end(), group);
    }

    template <typename Archive>
    void
    serialize(Archive &archive)
    {
      archive(groups, sets);
    }
  };

  struct Cell
  {
    /// Counter-clockwise.
    std::array<unsigned int, 3> vertices{};

    /// The labels of the sides on the boundary, and `none` for the others.
    std::array<unsigned int, 3> sides{{none, none, none}};

    unsigned int region = 0;

    /// The connected part of the mesh.
    unsigned int part = 0;
  };

  /// Counts as real numbers, since they are also predicted for absurd requests.
  struct MeshSize
  {
    double vertices = 0;
    double edges    = 0;
    double cells    = 0;

    MeshSize
    refined() const
    {
      return {vertices + edges, 2 * edges + 3 * cells, 4 * cells};
    }

    double
    n_unknowns(const unsigned int degree) const
    {
      return vertices + (degree - 1) * (edges + degree * cells / 2);
    }
  };

  /// A conforming mesh of triangles, as plain arrays.
  struct Mesh
  {
    Triangle
    triangle(const std::size_t cell) const
    {
      const auto &v = cells[cell].vertices;
      return {{{vertices[v[0]], vertices[v[1]], vertices[v[2]]}}};
    }

    MeshSize
    size() const;

    template <typename Archive>
    void
    serialize(Archive &archive)
    {
      archive(vertices, cells, regions, boundaries, n_parts, tile_width);
    }

    std::vector<Position> vertices;
    std::vector<Cell>     cells;
    Labels                regions;
    Labels                boundaries;
    unsigned int          n_parts = 0;

    /// The width of a tile of the built-in squares, and zero for other meshes.
    double tile_width = 0;
  };

  /// Finds the sides of cells by their vertices. Side s of cell c is 3 c + s.
  class SideIndex
  {
  public:
    explicit SideIndex(const Mesh &mesh);

    /// The sides that join two vertices, in either direction.
    std::vector<unsigned int>
    between(unsigned int a, unsigned int b) const;

    /// For each side, the neighbour's side that it meets, or `none`.
    std::vector<unsigned int>
    twins() const;

  private:
    /// For each lower vertex, the sorted pairs of higher vertex and side.
    std::vector<unsigned int>                          starts;
    std::vector<std::pair<unsigned int, unsigned int>> entries;
  };

  /**
   * Number cells and vertices so that neighbours are near in memory, and find
   * the connected parts. Unused vertices go. A vertex in which cells only touch
   * is doubled, since nothing flows through a point. Return each cell's former
   * number.
   */
  std::vector<unsigned int>
  sort_mesh(Mesh &mesh);
} // namespace HctVem
