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
      // The parameter of a side's nearest point, by the Gauss-Newton method.
      const auto nearest = [&](const unsigned int side) {
        const Curve curve = mesh.curve(cell, side);
        double      t     = curve.chord.nearest(point);
        for (unsigned int step = 0; step < 5 && !curve.is_straight(); ++step)
          t = std::clamp(t + dot(point - curve.at(t), curve.tangent(t)) /
                               dot(curve.tangent(t), curve.tangent(t)),
                         0.,
                         1.);
        return t;
      };
      const auto distance = [&](const unsigned int side) {
        return norm(mesh.curve(cell, side).at(nearest(side)) - point);
      };
      unsigned int s = 0;
      for (unsigned int i = 1; i < mesh.n_corners(cell); ++i)
        if (distance(i) < distance(s))
          s = i;

      const Sides  sides = mesh.sides_of(other);
      const double t     = nearest(s);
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
        {
          const auto triangles = mesh.triangles(c);
          double     reach     = 0;
          for (unsigned int s = 0; s < mesh.n_corners(c) && mesh.is_curved(c);
               ++s)
            reach += mesh.curve(c, s).reach();
          for (unsigned int piece = 0; piece < triangles.size(); ++piece)
            {
              // A polynomial only comes near the true curve.
              const Triangle &triangle = triangles[piece];
              const double    margin   = tolerance(triangle) + 1e-3 * reach;
              const Bounds    box =
                bounds_of(triangle.corners).widened(margin + reach);
              for (auto entry = by_x.lower_bound(box.lower.x);
                   entry != by_x.end() && entry->first <= box.upper.x;
                   ++entry)
                if (Position point = points[entry->second];
                    point.y >= box.lower.y && point.y <= box.upper.y)
                  {
                    if (reach > 0)
                      point = triangle.from_reference(
                        mesh.bending(c, mesh.split(c).coarsest(), piece)
                          .inverse(triangle.to_reference(point)));
                    if (const double distance = excess(triangle, point);
                        distance <= margin)
                      candidates[entry->second].emplace(std::max(distance, 0.),
                                                        c);
                  }
            }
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
    PlaceInCell best{};
    for (unsigned int piece = 0; piece < triangles.size(); ++piece)
      if (const Position reference =
            mesh.bending(cell, split, piece)
              .inverse(triangles[piece].to_reference(offset));
          piece == 0 || reference_triangle.depth(reference) >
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
