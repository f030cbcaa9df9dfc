#pragma once

#include <boost/mpl/bool.hpp>
#include <boost/serialization/is_bitwise_serializable.hpp>

#include <array>
#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "base/error.h"
#include "mesh/face.h"
#include "mesh/labels.h"
#include "mesh/mesh_size.h"
#include "mesh/turn.h"
#include "space/bending.h"
#include "space/polytope.h"
#include "space/unknowns.h"

namespace HctVem
{
  /// The most cells that a mesh may have.
  constexpr std::size_t max_cells = 100'000'000;

  inline void
  check_cell_count(const std::size_t n)
  {
    if (n > max_cells)
      refuse("the mesh has ", n, " cells, and the limit is ", max_cells, ".");
  }

  /// The most corners that a cell of a file may have. A cell's matrix is dense.
  constexpr unsigned int max_corners = 256;

  /// A face, as one of its cells sees it. In the plane it runs
  /// counter-clockwise, from `vertex` to that of the cell's next side.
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

    /// Its number among the entities of its kind, and whether it runs against
    /// that. In the plane, sort_mesh() or subdivide() sets these.
    unsigned int face        = 0;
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

  struct Cell
  {
    unsigned int region = 0;

    /// Its place in the Mesh::arrays: that of the file's cell which it lies in.
    unsigned int origin = 0;

    /// Its place in Mesh::splits.
    unsigned int split = 0;

    /// The connected part of the mesh.
    unsigned int part = 0;
    /// Where its Mesh::inner_points start.
    unsigned int first_inner_point = 0;
    /// Of a curved tetrahedron, its place in Mesh::shapes.
    unsigned int shape = none;
  };

  /// A file's numbers for its cells, by name. A missing one is NaN.
  using CellArrays = std::map<std::string, std::vector<double>>;

  /// Gmsh's Physical Points, which need not be vertices, or the Physical Curves
  /// of a solid.
  struct PointGroups
  {
    /// Of a line, both ends.
    std::vector<Position> positions;
    /// For each point or line.
    std::vector<unsigned int> labels;
    Labels                    groups;

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int)
    {
      archive &positions &labels &groups;
    }
  };

  /**
   * A conforming mesh of polygons or of polyhedra, as plain arrays. A cell's
   * Split tells how its corners, edges and faces hang together, and the mesh
   * gives their numbers.
   */
  struct Mesh
  {
    /// In the plane, append a simple, counter-clockwise cell, and choose its
    /// split. That may change which side comes first. It gets the data of @p
    /// parent.
    void
    add_cell(Sides cell, const Cell &parent = {});

    /// The vertices at a simplex's corners, and then a tetrahedron's edges.
    using Links = boost::container::static_vector<unsigned int, 10>;

    /// Append a simplex whose entities have their numbers. It is straight, or
    /// has the curves of its @p own sides.
    void
    add_simplex(const Links &numbers, const Sides &own, const Cell &parent);

    /// Return the new entity's number. A vertex still needs its position.
    unsigned int
    add_entity(const unsigned int kind)
    {
      if (kind != vertex_entity)
        return counts[kind]++;
      vertices.emplace_back();
      return vertices.size() - 1;
    }

    unsigned int
    n_sides(const std::size_t cell) const
    {
      return starts[cell + 1] - starts[cell];
    }

    unsigned int
    n_corners(const std::size_t cell) const
    {
      return dim == 2 ? n_sides(cell) : split(cell).n_corners;
    }

    /// The vertex there.
    unsigned int
    corner(const std::size_t cell, const unsigned int c) const
    {
      return dim == 2 ? side(cell, c).vertex : links[link_starts[cell] + c];
    }

    /// The number of a cell's edge.
    unsigned int
    edge(const std::size_t cell, const unsigned int e) const
    {
      return dim == 2 ? side(cell, e).face :
                        links[link_starts[cell] + n_corners(cell) + e];
    }

    /**
     * Call @p action(kind, number, is_reversed) for a cell's entities, in the
     * order of its Unknowns. Only the first @p n_kinds of Entity are visited. A
     * periodic copy of a vertex has the number of its original.
     */
    template <typename Action>
    void
    for_each_entity(const std::size_t  cell,
                    const unsigned int n_kinds,
                    const Action      &action) const
    {
      const unsigned int n = n_corners(cell);
      for (unsigned int c = 0; c < n; ++c)
        action(vertex_entity, original(corner(cell, c)), false);
      if (n_kinds > edge_entity && dim == 3)
        for (unsigned int i = link_starts[cell] + n; i < link_starts[cell + 1];
             ++i)
          action(edge_entity, links[i], false);
      for (unsigned int s = 0; s < n_sides(cell) && n_kinds >= dim; ++s)
        action(
          face_kind(cell, s), side(cell, s).face, side(cell, s).is_reversed);
    }

    Entity
    face_kind(const std::size_t cell, const unsigned int s) const
    {
      return dim == 2 ? edge_entity : entity_of(split(cell).faces[s]);
    }

    unsigned int
    n_entities(const unsigned int kind) const
    {
      return kind == vertex_entity ? n_original_vertices() : counts[kind];
    }

    const Side &
    side(const std::size_t cell, const unsigned int s) const
    {
      return sides[starts[cell] + s];
    }

    Side &
    side(const std::size_t cell, const unsigned int s)
    {
      return sides[starts[cell] + s];
    }

    /// In the plane, where side @p s ends.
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

    /// The chord of edge @p e.
    Segment
    segment(const std::size_t cell, const unsigned int e) const
    {
      const auto [from, to] = split(cell).edges[e];
      return {vertices[corner(cell, from)], vertices[corner(cell, to)]};
    }

    Curve
    curve(std::size_t cell, unsigned int e) const;

    bool
    has_curved_cells() const
    {
      return !curves.empty() || !shapes.empty();
    }

    bool
    is_curved(const std::size_t cell) const
    {
      return curves.empty() ?
               cells[cell].shape != none :
               std::any_of(&sides[starts[cell]],
                           &sides[starts[cell]] + n_corners(cell),
                           [](const Side &side) { return side.curve != none; });
    }

    Shape
    shape(std::size_t cell) const;

    /// That of a piece of @p split, which is split() or its coarsest.
    Bending
    bending(std::size_t cell, const Split &split, unsigned int piece) const;

    /// Of a plane cell's corners.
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

    /// With the pieces of @p split, which is split() or its coarsest.
    Polytope
    polytope(std::size_t cell, const Split &split) const;

    /// With the fewest pieces.
    Polytope
    polytope(const std::size_t cell) const
    {
      return polytope(cell, split(cell).coarsest());
    }

    /// Of the cell's corners.
    Bounds
    bounds(const std::size_t cell) const
    {
      Bounds box;
      for (unsigned int c = 0; c < n_corners(cell); ++c)
        box.include(vertices[corner(cell, c)]);
      return box;
    }

    /// Of the straight cell.
    double
    measure(std::size_t cell) const;

    /// The cell's centroid, for a message.
    std::string
    place_of(const std::size_t cell) const
    {
      return to_string(polytope(cell).centroid(), dim);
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

    /// The weight of a point in integrals.
    double
    circumference(const Position point) const
    {
      return is_axisymmetric ? 2 * M_PI * point.x : 1;
    }

    /// Turn::rotation of a cell's entity or face, or the identity.
    Eigen::Matrix3d
    rotation(std::size_t cell, unsigned int place) const;

    Eigen::Matrix3d
    face_rotation(const std::size_t cell, const unsigned int s) const
    {
      return rotation(
        cell, n_corners(cell) + (dim == 3 ? split(cell).edges.size() : 0) + s);
    }

    bool
    has_only_simplices() const
    {
      // A polyhedron with four faces may have further corners in its edges.
      return sides.size() == (dim + 1) * cells.size() &&
             links.size() <= 10 * cells.size();
    }

    Face
    face(unsigned int cell, unsigned int s) const;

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
      archive &dim &vertices &originals &turns &cells &starts &sides
        &link_starts &links &inner_points &curves &shapes &splits &regions
          &boundaries &points &lines &arrays &counts &n_parts &tile_width
            &is_axisymmetric;
    }

    unsigned int dim = 2;

    /// Whether the plane is turned about the y axis. Integrals are then those
    /// over the whole body.
    bool is_axisymmetric = false;

    std::vector<Position> vertices;
    std::vector<Cell>     cells;

    /// The last vertices are periodic copies of these. Periodic sides share
    /// their other entities.
    std::vector<unsigned int> originals;

    /// By cell, for the few that have any.
    std::map<unsigned int, std::vector<Turn>> turns;

    /// Cell c has the sides from starts[c] up to starts[c + 1].
    std::vector<unsigned int> starts{0};
    std::vector<Side>         sides;

    /// Likewise for a solid cell, the vertices at its corners and then its
    /// edges.
    std::vector<unsigned int> link_starts{0};
    std::vector<unsigned int> links;
    /// See Polytope.
    std::vector<Position> inner_points;

    /// The plane has the first, and a solid the second.
    std::vector<CurvedSide> curves;
    std::vector<Shape>      shapes;

    /// The different splits of the cells. The first is the simplex's.
    std::vector<Split> splits{Split::fan(3)};

    Labels      regions;
    Labels      boundaries;
    PointGroups points;
    PointGroups lines;
    CellArrays  arrays;
    /// Of the entities, apart from the vertices.
    ByEntity     counts{};
    unsigned int n_parts = 0;

    /// The width of a tile of the built-in squares, and zero for other meshes.
    double tile_width = 0;

  private:
    /// The places in `splits`, as far as add_cell() has looked.
    std::map<std::vector<Split::Piece>, unsigned int> split_numbers;
  };
} // namespace HctVem

BOOST_IS_BITWISE_SERIALIZABLE(HctVem::Position)
BOOST_IS_BITWISE_SERIALIZABLE(HctVem::Side)
BOOST_IS_BITWISE_SERIALIZABLE(HctVem::Cell)
