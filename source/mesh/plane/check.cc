#include "mesh/plane/check.h"

#include "base/error.h"
#include "mesh/box_tree.h"

namespace HctVem
{
  namespace
  {
    /// Files with seven digits place a point no better than this, relative to
    /// its cell.
    constexpr double closeness = 1e-6;

    double
    height(const Simplex &triangle)
    {
      return 2 * triangle.signed_measure() / triangle.diameter();
    }

    /// Whether all of @p other lies beyond one of the sides of @p triangle.
    bool
    lies_beyond(const Simplex &triangle,
                const Simplex &other,
                const double   tolerance)
    {
      for (unsigned int s = 0; s < 3; ++s)
        {
          const Segment  side   = triangle.side(s);
          const Position normal = side.normal();
          if (std::all_of(other.corners.begin(),
                          other.corners.end(),
                          [&](const Position p) {
                            return dot(p - side.from, normal) >= -tolerance;
                          }))
            return true;
        }
      return false;
    }

    bool
    overlap(const Simplex &a, const Simplex &b)
    {
      const double tolerance = closeness * std::min(height(a), height(b)) +
                               a.resolution() + b.resolution();
      return !lies_beyond(a, b, tolerance) && !lies_beyond(b, a, tolerance);
    }

    bool
    lies_inside_side(const Position     point,
                     const Simplex     &triangle,
                     const unsigned int s)
    {
      const Segment side   = triangle.side(s);
      const double  length = side.length();
      const double along = dot(point - side.from, side.to - side.from) / length;
      const double end_gap = closeness * length + triangle.resolution();
      const double gap = std::min(closeness * length, 1e-3 * height(triangle)) +
                         triangle.resolution();
      return along > end_gap && along < length - end_gap &&
             std::abs(dot(point - side.from, side.normal())) <= gap;
    }

    const char *
    noun(const unsigned int n_corners)
    {
      return n_corners == 3 ? "triangle" : "cell";
    }

    void
    check_simple(const Polygon &cell, const std::size_t tag)
    {
      const unsigned int n      = cell.size();
      const double       margin = 1e-11 * cell.diameter() + cell.resolution();
      for (unsigned int s = 0; s < n; ++s)
        for (unsigned int c = s + 2; c < s + n; ++c)
          if (const bool touches = !(cell.side(s).distance(cell[c]) > margin);
              touches || cell.side(s).crosses(cell.side(c % n)))
            refuse(
              "cell ",
              tag,
              touches ? " touches" : " crosses",
              " itself near ",
              cell[c],
              ". A cell must be a simple polygon, with its corners in order.");
    }

    /// Looks for overlaps and hanging nodes.
    class Conformity
    {
    public:
      Conformity(const Mesh                     &mesh,
                 const RawMesh                  &raw,
                 const std::vector<std::size_t> &cell_tags)
        : mesh(mesh)
        , raw(raw)
        , cell_tags(cell_tags)
      {
      }

      void
      check(const Adjacency &adjacency)
      {
        std::vector<Bounds> boxes;
        for (unsigned int side = 0; side < mesh.sides.size(); ++side)
          if (const unsigned int twin = adjacency.twins[side],
              cell                    = adjacency.cells[side];
              twin == none)
            {
              const auto [piece, s] = mesh.split(cell)
                                        .coarsest()
                                        .outer_sides[side - mesh.starts[cell]];
              const Simplex triangle = mesh.polytope(cell).piece(piece);
              boxes.push_back(bounds_of(triangle.corners)
                                .widened(closeness * triangle.diameter() +
                                         triangle.resolution()));
              boundary.push_back({cell, triangle, s});
            }
          else if (mesh.sides[side].vertex == mesh.sides[twin].vertex)
            refuse_overlap(cell, adjacency.cells[twin]);
          else if (adjacency.twins[twin] != side)
            refuse_overlap(cell, adjacency.cells[adjacency.twins[twin]]);

        // With no fold left, an overlap or a hanging node involves a side
        // without a twin.
        const BoxTree tree(boxes);
        for (unsigned int c = 0; c < mesh.cells.size(); ++c)
          {
            const Polytope cell = mesh.polytope(c);
            for (unsigned int p = 0; p < cell.split.pieces.size(); ++p)
              {
                const Simplex triangle = cell.piece(p);
                tree.for_each_near(bounds_of(triangle.corners),
                                   [&](const unsigned int side) {
                                     check_pair(c, triangle, boundary[side]);
                                   });
              }
          }
      }

    private:
      /// A side without a twin, as a side of one of its cell's triangles.
      struct BoundarySide
      {
        unsigned int cell;
        Simplex      triangle;
        unsigned int side;
      };

      void
      check_pair(const unsigned int  cell,
                 const Simplex      &triangle,
                 const BoundarySide &other) const
      {
        if (other.cell == cell)
          return;
        for (const Side &side : mesh.sides_of(cell))
          if (!raw.is_saved && lies_inside_side(mesh.vertices[side.vertex],
                                                other.triangle,
                                                other.side))
            refuse("node ",
                   raw.nodes[side.vertex].tag,
                   " at ",
                   mesh.vertices[side.vertex],
                   " lies inside an edge of ",
                   noun(mesh.n_corners(other.cell)),
                   " ",
                   cell_tags[other.cell],
                   " (a hanging node). Set Mesh/Merge nodes = true to make it "
                   "a corner of that cell, or list it as one. In Gmsh, "
                   "Coherence or BooleanFragments avoid it.");
        if (overlap(triangle, other.triangle))
          refuse_overlap(cell, other.cell);
      }

      [[noreturn]] void
      refuse_overlap(const unsigned int a, const unsigned int b) const
      {
        refuse(noun(std::max(mesh.n_corners(a), mesh.n_corners(b))),
               "s ",
               cell_tags[a],
               " and ",
               cell_tags[b],
               " overlap near ",
               mesh.polygon(a).centroid(),
               ". The mesh is folded there, or a surface was meshed twice.");
      }

      const Mesh                     &mesh;
      const RawMesh                  &raw;
      const std::vector<std::size_t> &cell_tags;
      std::vector<BoundarySide>       boundary;
    };
  } // namespace

  void
  check_cell(const Sides                      &cell,
             const std::vector<RawMesh::Node> &nodes,
             const std::size_t                 tag)
  {
    if (cell.size() > max_corners)
      refuse("cell ",
             tag,
             " has ",
             cell.size(),
             " corners, and the limit is ",
             max_corners,
             ".");

    Polygon polygon;
    for (const Side &side : cell)
      {
        const auto &[node, position] = nodes[side.vertex];
        if (!(std::abs(position.x) + std::abs(position.y) +
                std::abs(position.z) <
              1e100))
          refuse("node ",
                 node,
                 " has a coordinate that is not finite, or beyond the limit of "
                 "1e100.");
        polygon.corners.push_back(position);
      }

    if (cell.size() > 3)
      check_simple(polygon, tag);
    const double diameter = polygon.diameter();
    if (!(2 * std::abs(polygon.area()) / diameter >
          1e-10 * diameter + polygon.resolution() + 1e-100))
      refuse(noun(cell.size()),
             " ",
             tag,
             " near ",
             polygon[0],
             " has no area: its nodes ",
             nodes[cell[0].vertex].tag,
             ", ",
             nodes[cell[1].vertex].tag,
             " and ",
             nodes[cell[2].vertex].tag,
             " lie on one line.");
  }

  void
  check_mesh(const Mesh                     &mesh,
             const Adjacency                &adjacency,
             const RawMesh                  &raw,
             const std::vector<std::size_t> &cell_tags)
  {
    Conformity(mesh, raw, cell_tags).check(adjacency);
  }
} // namespace HctVem
