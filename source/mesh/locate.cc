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

    /// Whether @p other has the ends of the cell's side that the probe lies on,
    /// or just the corner that it lies at.
    bool
    is_shared(const Mesh        &mesh,
              const Position     probe,
              const unsigned int cell,
              const unsigned int other)
    {
      unsigned int s = 0;
      for (unsigned int i = 1; i < mesh.n_corners(cell); ++i)
        if (mesh.segment(cell, i).distance(probe) <
            mesh.segment(cell, s).distance(probe))
          s = i;

      const Sides  sides = mesh.sides_of(other);
      const double t     = mesh.segment(cell, s).nearest(probe);
      const auto   has   = [&](const unsigned int vertex) {
        return std::any_of(sides.begin(), sides.end(), [&](const Side &side) {
          return side.vertex == vertex;
        });
      };
      return (t > 1 - 1e-3 || has(mesh.side(cell, s).vertex)) &&
             (t < 1e-3 || has(mesh.end_vertex(cell, s)));
    }

    /// For each probe, the cells that hold it or nearly so, by their distance.
    std::vector<std::multimap<double, unsigned int>>
    find_candidates(const Mesh &mesh, const std::vector<Position> &probes)
    {
      std::multimap<double, std::size_t> by_x;
      for (std::size_t p = 0; p < probes.size(); ++p)
        by_x.emplace(probes[p].x, p);

      std::vector<std::multimap<double, unsigned int>> candidates(
        probes.size());
      for (unsigned int c = 0; c < mesh.cells.size() && !probes.empty(); ++c)
        for (const Triangle &triangle : mesh.triangles(c))
          {
            const Bounds box    = bounds_of(triangle.corners);
            const double margin = tolerance(triangle);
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
      return candidates;
    }
  } // namespace

  std::vector<std::vector<unsigned int>>
  locate_probes(const Mesh &mesh, const std::vector<Position> &probes)
  {
    const auto candidates = find_candidates(mesh, probes);
    std::vector<std::vector<unsigned int>> locations(probes.size());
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

        // A cell that only nearly holds a probe counts if no other comes
        // nearer.
        std::vector<unsigned int> &cells = locations[p];
        for (const auto &[distance, cell] : candidates[p])
          if (distance <= candidates[p].begin()->first +
                            2 * mesh.polygon(cell).resolution() &&
              std::count(cells.begin(), cells.end(), cell) == 0)
            {
              cells.push_back(cell);
              if (!is_shared(mesh, probes[p], cells[0], cell))
                refuse("the probe ",
                       probes[p],
                       " lies on a crack, where u has two values. Move it a "
                       "little to one side.");
            }
      }
    return locations;
  }
} // namespace HctVem
