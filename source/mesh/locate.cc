#include "mesh/locate.h"

#include <map>

#include "base/error.h"

namespace HctVem
{
  namespace
  {
    double
    tolerance(const Triangle &triangle)
    {
      return 1e-9 * triangle.diameter() + 2 * triangle.resolution();
    }

    /// How far @p point is beyond the sides; negative inside.
    double
    excess(const Triangle &triangle, const Position point)
    {
      double distance = -HUGE_VAL;
      for (unsigned int s = 0; s < 3; ++s)
        distance =
          std::max(distance,
                   dot(point - triangle.corners[s], triangle.side(s).normal()));
      return distance;
    }

    /// Whether @p other has the ends of the cell's side that the point lies on,
    /// or just the corner that it lies at.
    bool
    is_shared(const Mesh        &mesh,
              const Position     point,
              const unsigned int cell,
              const unsigned int other)
    {
      unsigned int s = 0;
      for (unsigned int i = 1; i < mesh.n_corners(cell); ++i)
        if (mesh.segment(cell, i).distance(point) <
            mesh.segment(cell, s).distance(point))
          s = i;

      const Sides  sides = mesh.sides_of(other);
      const double t     = mesh.segment(cell, s).nearest(point);
      const auto   has   = [&](const unsigned int vertex) {
        return std::any_of(sides.begin(), sides.end(), [&](const Side &side) {
          return side.vertex == vertex;
        });
      };
      return (t > 1 - 1e-3 || has(mesh.side(cell, s).vertex)) &&
             (t < 1e-3 || has(mesh.end_vertex(cell, s)));
    }

    /// For each point, the cells that hold it or nearly so, by their distance.
    std::vector<std::multimap<double, unsigned int>>
    find_candidates(const Mesh &mesh, const std::vector<Position> &points)
    {
      std::multimap<double, std::size_t> by_x;
      for (std::size_t p = 0; p < points.size(); ++p)
        by_x.emplace(points[p].x, p);

      std::vector<std::multimap<double, unsigned int>> candidates(
        points.size());
      for (unsigned int c = 0; c < mesh.cells.size() && !points.empty(); ++c)
        for (const Triangle &triangle : mesh.triangles(c))
          {
            const Bounds box    = bounds_of(triangle.corners);
            const double margin = tolerance(triangle);
            for (auto entry = by_x.lower_bound(box.lower.x - margin);
                 entry != by_x.end() && entry->first <= box.upper.x + margin;
                 ++entry)
              if (const Position point = points[entry->second];
                  point.y >= box.lower.y - margin &&
                  point.y <= box.upper.y + margin &&
                  excess(triangle, point) <= margin)
                candidates[entry->second].emplace(
                  std::max(excess(triangle, point), 0.), c);
          }
      return candidates;
    }
  } // namespace

  std::vector<std::vector<unsigned int>>
  locate_points(const Mesh                  &mesh,
                const std::vector<Position> &points,
                const std::string           &noun)
  {
    const auto candidates = find_candidates(mesh, points);
    std::vector<std::vector<unsigned int>> locations(points.size());
    for (std::size_t p = 0; p < points.size(); ++p)
      {
        if (candidates[p].empty())
          {
            const Bounds box = bounds_of(mesh.vertices);
            refuse("the ",
                   noun,
                   " ",
                   points[p],
                   " lies outside the mesh, which reaches from ",
                   box.lower,
                   " to ",
                   box.upper,
                   ".");
          }

        // A cell that only nearly holds a point counts if no other comes
        // nearer.
        std::vector<unsigned int> &cells = locations[p];
        for (const auto &[distance, cell] : candidates[p])
          if (distance <= candidates[p].begin()->first +
                            2 * mesh.polygon(cell).resolution() &&
              std::count(cells.begin(), cells.end(), cell) == 0)
            {
              cells.push_back(cell);
              if (!is_shared(mesh, points[p], cells[0], cell))
                refuse("the ",
                       noun,
                       " ",
                       points[p],
                       " lies on a crack, where u has two values. Move it a "
                       "little to one side.");
            }
      }
    return locations;
  }

  PlaceInCell
  locate_in_cell(const Mesh       &mesh,
                 const std::size_t cell,
                 const Split      &split,
                 const Position    point)
  {
    // Measured from a corner, the pieces keep their digits far from the origin.
    Polygon        polygon = mesh.polygon(cell);
    const Position origin = polygon[0], offset = point - origin;
    for (Position &corner : polygon.corners)
      corner = corner - origin;

    const auto  triangles = split.triangles(polygon);
    PlaceInCell best{0, triangles[0].to_reference(offset)};
    for (unsigned int piece = 1; piece < triangles.size(); ++piece)
      if (const Position reference = triangles[piece].to_reference(offset);
          reference_triangle.depth(reference) >
          reference_triangle.depth(best.reference))
        best = {piece, reference};
    return best;
  }

  unsigned int
  corner_at(const Mesh &mesh, const std::size_t cell, const Position point)
  {
    const Polygon shape = mesh.polygon(cell);
    const auto    nearest =
      std::min_element(shape.corners.begin(),
                       shape.corners.end(),
                       [&](const Position a, const Position b) {
                         return norm(a - point) < norm(b - point);
                       });
    return norm(*nearest - point) <=
               1e-9 * shape.diameter() + shape.resolution() ?
             nearest - shape.corners.begin() :
             none;
  }
} // namespace HctVem
