#include "mesh/solid/check.h"

#include "base/overlap.h"
#include "base/threads.h"
#include "mesh/box_tree.h"
#include "mesh/solid/seams.h"

namespace HctVem
{
  namespace
  {
    /// A triangle of the boundary, as a side of its piece.
    struct Facet
    {
      unsigned int cell;
      unsigned int face;
      Simplex      piece;
      Simplex      triangle;
      /// Files with six digits place a point no better than this.
      double tolerance;
      Bounds box = bounds_of(triangle.corners).widened(tolerance);
    };

    double
    tolerance_of(const Polytope &cell)
    {
      return 1e-4 * cell.measure() / std::pow(cell.diameter(), 2) +
             cell.resolution();
    }

    std::vector<Facet>
    find_facets(const Mesh &mesh)
    {
      std::vector<Facet> facets;
      for (unsigned int c = 0; c < mesh.cells.size(); ++c)
        for (unsigned int s = 0; s < mesh.n_sides(c); ++s)
          if (mesh.at_boundary(mesh.side(c, s)))
            {
              const Polytope     cell      = mesh.polytope(c);
              const Split::Face &face      = cell.split.faces[s];
              const double       tolerance = tolerance_of(cell);
              for (unsigned int i = face.first_side;
                   i < face.first_side + face.n_sides;
                   ++i)
                {
                  const auto [piece, side] = cell.split.outer_sides[i];
                  facets.push_back({c,
                                    s,
                                    cell.piece(piece),
                                    cell.piece(piece).facet(side),
                                    tolerance});
                }
            }
      return facets;
    }

    /// A facet of another cell whose piece reaches into this one, or null.
    const Facet *
    find_intruder(const Mesh               &mesh,
                  const unsigned int        c,
                  const std::vector<Facet> &facets,
                  const BoxTree            &tree)
    {
      boost::container::small_vector<const Facet *, 128> near;
      tree.for_each_near(mesh.bounds(c), [&](const unsigned int f) {
        if (facets[f].cell != c)
          near.push_back(&facets[f]);
      });
      if (near.empty())
        return nullptr;

      // Most lie beyond the plane that touches the cell along some face.
      const Polytope cell      = mesh.polytope(c);
      const double   tolerance = tolerance_of(cell);
      for (unsigned int s = 0;
           s < mesh.n_sides(c) && !mesh.split(c).is_simplex();
           ++s)
        {
          const Position normal = normalized(cell.face(s).area_vector());
          const auto     own = extent_of(cell.corners, cell.corners[0], normal);
          near.erase(std::remove_if(
                       near.begin(),
                       near.end(),
                       [&](const Facet *other) {
                         return common_length(own,
                                              extent_of(other->piece.corners,
                                                        cell.corners[0],
                                                        normal)) <
                                std::min(tolerance, other->tolerance);
                       }),
                     near.end());
        }
      for (unsigned int p = 0; p < cell.split.pieces.size() && !near.empty();
           ++p)
        {
          const Simplex piece = cell.piece(p);
          const Bounds  box   = bounds_of(piece.corners);
          for (const Facet *other : near)
            if (box.meets(other->box) &&
                penetrate(
                  piece, other->piece, std::min(tolerance, other->tolerance)))
              return other;
        }
      return nullptr;
    }

    /// Whether @p point is in the triangle, to the @p tolerance across it.
    bool
    lies_on(const Simplex &triangle,
            const Position point,
            const double   tolerance)
    {
      Simplex prism = triangle;
      prism.corners.push_back(
        triangle.corners[0] +
        triangle.diameter() *
          normalized(vector_product(triangle.axis(0), triangle.axis(1))));
      const Position p = prism.to_reference(point);
      return std::abs(p.z) * triangle.diameter() <= tolerance &&
             std::min({p.x, p.y, 1 - p.x - p.y}) > -1e-9;
    }

    /// Whether each corner of @p a is at one of @p b.
    bool
    is_among(const Polygon &a, const Polygon &b, const double tolerance)
    {
      return std::all_of(
        a.corners.begin(), a.corners.end(), [&](const Position p) {
          return std::any_of(
            b.corners.begin(), b.corners.end(), [&](const Position q) {
              return norm(p - q) <= tolerance;
            });
        });
    }
  } // namespace

  std::optional<Note>
  check_solid(const Mesh                     &mesh,
              const std::vector<std::size_t> &tags,
              const bool                      is_saved)
  {
    const std::vector<Facet> facets = find_facets(mesh);
    std::vector<Bounds>      boxes;
    boxes.reserve(facets.size());
    for (const Facet &facet : facets)
      boxes.push_back(facet.box);
    const BoxTree tree(boxes);
    const auto    tag = [&](const unsigned int cell) {
      return tags[mesh.cells[cell].origin];
    };

    // With no fold left, the rim of an overlap is part of the boundary.
    parallel_for(mesh.cells.size(), [&](const std::size_t c) {
      if (const Facet *other = find_intruder(mesh, c, facets, tree))
        refuse("cells ",
               tag(c),
               " and ",
               tag(other->cell),
               " overlap near ",
               to_string(other->triangle.centre(), 3),
               ". A volume was meshed twice, a cell lacks a hanging node, or "
               "two volumes were meshed apart. On a curved face between them, "
               "the nodes must match.");
    });

    double   area = 0;
    Position place;
    prepare_and_use<char>(
      facets.size(),
      [&](const std::size_t own, char &is_covered) {
        const Facet   &facet  = facets[own];
        const Position centre = facet.triangle.centre();
        is_covered            = 0;
        tree.for_each_near(bounds_of({centre}), [&](const unsigned int f) {
          const Facet &other     = facets[f];
          const double tolerance = std::min(facet.tolerance, other.tolerance);
          if (other.cell == facet.cell ||
              facet.triangle.measure() <
                10 * tolerance * facet.triangle.diameter() ||
              !lies_on(other.triangle, centre, tolerance))
            return;
          const Polygon a = mesh.polytope(facet.cell).face(facet.face),
                        b = mesh.polytope(other.cell).face(other.face);
          if (!is_saved &&
              !(is_among(a, b, tolerance) && is_among(b, a, tolerance)))
            refuse_mismatch(tag(facet.cell), tag(other.cell), centre);
          is_covered = 1;
        });
      },
      [&](const std::size_t f, const char is_covered) {
        if (is_covered == 0)
          return;
        area += facets[f].triangle.measure() / 2;
        place = facets[f].triangle.centre();
      });

    if (area == 0)
      return std::nullopt;
    return Note{"coincident faces",
                concatenate("Boundary faces lie on each other over an area of ",
                            area,
                            ", as at ",
                            to_string(place, 3),
                            ", so nothing flows across them. If this is no "
                            "crack, set Mesh/Merge nodes = true.")};
  }
} // namespace HctVem
