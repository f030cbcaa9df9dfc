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

    /// Whether @p other has the vertices that carry the probe in its cell.
    bool
    is_shared(const Mesh &mesh, const Location &location, const Cell &other)
    {
      const auto weights = barycentric(location.position);
      for (unsigned int c = 0; c < 3; ++c)
        if (weights[c] > 1e-3 &&
            std::count(other.vertices.begin(),
                       other.vertices.end(),
                       mesh.cells[location.cell].vertices[c]) == 0)
          return false;
      return true;
    }
  } // namespace

  std::vector<std::vector<Location>>
  locate_probes(const Mesh &mesh, const std::vector<Position> &probes)
  {
    std::multimap<double, std::size_t> by_x;
    for (std::size_t p = 0; p < probes.size(); ++p)
      by_x.emplace(probes[p].x, p);

    // A cell that only nearly holds a probe counts if no other comes nearer.
    std::vector<std::multimap<double, unsigned int>> candidates(probes.size());
    for (unsigned int c = 0; c < mesh.cells.size() && !probes.empty(); ++c)
      {
        const Triangle triangle = mesh.triangle(c);
        const Bounds   box      = bounds_of(triangle.corners);
        const double   margin   = tolerance(triangle);
        for (auto entry = by_x.lower_bound(box.lower.x - margin);
             entry != by_x.end() && entry->first <= box.upper.x + margin;
             ++entry)
          if (const Position probe = probes[entry->second];
              probe.y >= box.lower.y - margin &&
              probe.y <= box.upper.y + margin &&
              excess(triangle, probe) <= margin)
            candidates[entry->second].emplace(
              std::max(excess(triangle, probe), 0.), c);
      }

    std::vector<std::vector<Location>> locations(probes.size());
    for (std::size_t p = 0; p < probes.size(); ++p)
      {
        if (candidates[p].empty())
          {
            const Bounds box = bounds_of(mesh.vertices);
            refuse("the probe ",
                   probes[p],
                   " lies outside the mesh, which reaches from ",
                   box.lower,
                   " to ",
                   box.upper,
                   ".");
          }
        for (const auto &[distance, cell] : candidates[p])
          if (const Triangle triangle = mesh.triangle(cell);
              distance <=
              candidates[p].begin()->first + 2 * triangle.resolution())
            {
              locations[p].push_back({cell, triangle.to_reference(probes[p])});
              if (!is_shared(mesh, locations[p][0], mesh.cells[cell]))
                refuse("the probe ",
                       probes[p],
                       " lies on a crack, where u has two values. Move it a "
                       "little to one side.");
            }
      }
    return locations;
  }
} // namespace HctVem
