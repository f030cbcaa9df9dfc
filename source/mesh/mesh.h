#pragma once

#include <boost/mpl/bool.hpp>
#include <boost/serialization/is_bitwise_serializable.hpp>

#include <array>
#include <cstddef>
#include <limits>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "space/bending.h"

namespace HctVem
{
  /// Stands for a missing index.
  constexpr unsigned int none = std::numeric_limits<unsigned int>::max();

  /// The most cells that a mesh may have.
  constexpr std::size_t max_cells = 100'000'000;

  /// The most corners that a cell of a file may have. A cell's matrix is dense.
  constexpr unsigned int max_corners = 256;

  /// A physical group of cells or of edges.
  struct Group
  {
    int         number = 0;
    std::string name;

    /// Whether some of the group's lines are not edges of the mesh.
    bool is_loose = false;

    std::string
    title() const
    {
      return name.empty() ? std::to_string(number) : name;
    }

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int)
    {
      archive &number &name &is_loose;
    }
  };

  /// Groups may overlap, so a cell or edge has a label for its set of groups.
  struct Labels
  {
    std::vector<Group> groups;

    /// For each label in use, ascending indices into `groups`.
    std::vector<std::vector<unsigned int>> sets;

    /// The labels of edges inside the domain, which `all` does not mean.
    std::set<unsigned int> inner{};

    bool
    is_inner(const unsigned int label) const
    {
      return inner.count(label) > 0;
    }

    bool
    contains(const unsigned int label, const unsigned int group) const
    {
      return std::binary_search(sets[label].begin(), sets[label].end(), group);
    }

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int)
    {
      archive &groups &sets &inner;
    }
  };

  /// A side of a cell. It runs counter-clockwise, from `vertex` to that of the
  /// cell's next side.
  struct Side
  {
    /// The rest of this side, from a new vertex inside it.
    Side
    from(const unsigned int inner_vertex) const
    {
      return {inner_vertex, label, curve};
    }

    unsigned int vertex = 0;

    /// Inside the domain, only sides in a group have a label.
    unsigned int label = none;

    /// Its place in Mesh::curves, unless it is straight.
    unsigned int curve = none;

    /// The edge that it lies on, and whether it runs against it. sort_mesh()
    /// sets these.
    unsigned int edge        = 0;
    bool         is_reversed = false;
  };

  struct CurvedSide
  {
    Curve curve;

    /// The entry of Mesh/Curves that it follows. With `none` it is from the
    /// file.
    unsigned int level_set = none;

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int)
    {
      archive &curve &level_set;
    }
  };

  using Sides = boost::container::small_vector<Side, 8>;

  inline Polygon
  polygon_of(const Sides &cell, const std::vector<Position> &vertices)
  {
    Polygon result;
    for (const Side &side : cell)
      result.corners.push_back(vertices[side.vertex]);
    return result;
  }

  /// A side of a cell with a label. An edge inside the domain makes two.
  struct Face
  {
    /// Its part in the terms of its edge.
    double
    share() const
    {
      return is_inner ? 0.5 : 1;
    }

    unsigned int cell;
    unsigned int side;
    unsigned int label;
    Curve        edge;
    bool         is_inner;
  };

  struct Cell
  {
    unsigned int region = 0;

    /// Its place in the Mesh::arrays: that of the file's cell which it lies in.
    unsigned int origin = 0;

    /// Its place in Mesh::splits.
    unsigned int split = 0;

    /// The connected part of the mesh.
    unsigned int part = 0;
  };

  /// Counts as real numbers, since they are also predicted for absurd requests.
  struct MeshSize
  {
    double vertices = 0;
    double edges    = 0;
    double cells    = 0;
    double sides    = 0;

    /// The sum of the squared numbers of corners, which measures the matrix.
    double couplings = 0;

    bool
    has_polygons() const
    {
      return sides > 3 * cells;
    }

    /// Triangles become four. Otherwise this counts a quadrilateral for each
    /// corner.
    MeshSize
    refined() const
    {
      if (!has_polygons())
        return {vertices + edges,
                2 * edges + sides,
                4 * cells,
                4 * sides,
                4 * couplings};
      return {vertices + edges + cells,
              2 * edges + sides,
              sides,
              4 * sides,
              16 * sides};
    }

    MeshSize
    refined(const unsigned int times) const
    {
      // After 400 times the counts are absurd enough, and still finite.
      MeshSize size = *this;
      for (unsigned int i = 0; i < std::min(times, 400U); ++i)
        size = size.refined();
      return size;
    }

    double
    n_unknowns(const unsigned int degree) const
    {
      return vertices + (degree - 1) * (edges + degree * cells / 2);
    }

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int)
    {
      archive &vertices &edges &cells &sides &couplings;
    }
  };

  /// A file's numbers for its cells, by name. A missing one is NaN.
  using CellArrays = std::map<std::string, std::vector<double>>;

  /// Gmsh's Physical Points. They need not be vertices.
  struct PointGroups
  {
    std::vector<Position> positions;

    /// For each position.
    std::vector<unsigned int> labels;
    Labels                    groups;

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int)
    {
      archive &positions &labels &groups;
    }
  };

  /// A conforming mesh, as plain arrays.
  struct Mesh
  {
    /// Append a simple, counter-clockwise cell, and choose its split. That may
    /// change which side comes first. It gets the data of @p parent.
    void
    add_cell(Sides cell, const Cell &parent = {});

    unsigned int
    n_corners(const std::size_t cell) const
    {
      return starts[cell + 1] - starts[cell];
    }

    const Side &
    side(const std::size_t cell, const unsigned int s) const
    {
      return sides[starts[cell] + s];
    }

    /// Where side @p s ends.
    unsigned int
    end_vertex(const std::size_t cell, const unsigned int s) const
    {
      return side(cell, s + 1 < n_corners(cell) ? s + 1 : 0).vertex;
    }

    bool
    at_boundary(const Side &side) const
    {
      return side.label != none && !boundaries.is_inner(side.label);
    }

    Sides
    sides_of(const std::size_t cell) const
    {
      return {sides.begin() + starts[cell], sides.begin() + starts[cell + 1]};
    }

    Segment
    segment(const std::size_t cell, const unsigned int s) const
    {
      return {vertices[side(cell, s).vertex], vertices[end_vertex(cell, s)]};
    }

    Curve
    curve(const std::size_t cell, const unsigned int s) const
    {
      return side(cell, s).curve != none ? curves[side(cell, s).curve].curve :
                                           segment(cell, s);
    }

    bool
    is_curved(const std::size_t cell) const
    {
      return !curves.empty() &&
             std::any_of(&sides[starts[cell]],
                         &sides[starts[cell]] + n_corners(cell),
                         [](const Side &side) { return side.curve != none; });
    }

    std::vector<Curve>
    curves_of(std::size_t cell) const;

    /// That of a piece of @p split, which is split() or its coarsest.
    Bending
    bending(std::size_t cell, const Split &split, unsigned int piece) const;

    /// Of the cell's corners.
    Polygon
    polygon(const std::size_t cell) const
    {
      Polygon result;
      for (unsigned int s = starts[cell]; s < starts[cell + 1]; ++s)
        result.corners.push_back(vertices[sides[s].vertex]);
      return result;
    }

    const Split &
    split(const std::size_t cell) const
    {
      return splits[cells[cell].split];
    }

    /// The fewest triangles that make up the cell.
    auto
    triangles(const std::size_t cell) const
    {
      return split(cell).coarsest().triangles(polygon(cell));
    }

    /// The vertices that have unknowns of their own. They come first.
    unsigned int
    n_original_vertices() const
    {
      return vertices.size() - originals.size();
    }

    unsigned int
    original(const unsigned int vertex) const
    {
      return vertex < n_original_vertices() ?
               vertex :
               originals[vertex - n_original_vertices()];
    }

    bool
    has_only_triangles() const
    {
      return sides.size() == 3 * cells.size();
    }

    Face
    face(const unsigned int cell, const unsigned int s) const
    {
      return {cell,
              s,
              side(cell, s).label,
              curve(cell, s),
              !at_boundary(side(cell, s))};
    }

    /// Sorted by cell.
    std::vector<Face>
    find_faces() const;

    MeshSize
    size() const;

    /// The same groups and data.
    Mesh
    without_vertices() const;

    /// With the vertices and curves too.
    Mesh
    without_cells() const;

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int)
    {
      archive &vertices &originals &cells &starts &sides &curves &splits
        &regions &boundaries &points &arrays &n_edges &n_parts &tile_width;
    }

    std::vector<Position> vertices;
    std::vector<Cell>     cells;

    /// The last vertices are periodic copies of these. Periodic sides share an
    /// edge.
    std::vector<unsigned int> originals;

    /// Cell c has the sides from starts[c] up to starts[c + 1].
    std::vector<unsigned int> starts{0};
    std::vector<Side>         sides;
    std::vector<CurvedSide>   curves;

    /// The different splits of the cells. The first is the triangle's.
    std::vector<Split> splits{Split::fan(3)};

    Labels       regions;
    Labels       boundaries;
    PointGroups  points;
    CellArrays   arrays;
    unsigned int n_edges = 0;
    unsigned int n_parts = 0;

    /// The width of a tile of the built-in squares, and zero for other meshes.
    double tile_width = 0;

  private:
    /// The places in `splits`, as far as add_cell() has looked.
    std::map<std::vector<std::array<unsigned int, 3>>, unsigned int>
      split_numbers;
  };
} // namespace HctVem

BOOST_IS_BITWISE_SERIALIZABLE(HctVem::Position)
BOOST_IS_BITWISE_SERIALIZABLE(HctVem::Side)
BOOST_IS_BITWISE_SERIALIZABLE(HctVem::Cell)
