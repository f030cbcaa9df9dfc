#include "mesh/locate.h"

#include <map>

#include "base/error.h"

namespace HctVem
{
  namespace
  {
    /// How far @p point is beyond the sides; negative inside.
    double
    excess(const Simplex &simplex, const Position point)
    {
      double distance = -HUGE_VAL;
      for (unsigned int s = 0; s <= simplex.dim(); ++s)
        distance =
          std::max(distance,
                   dot(point - simplex.facet(s).corners[0], simplex.normal(s)));
      return distance;
    }

    /// Whether @p other has the corners of the cell's vertex, edge or face that
    /// the point lies in.
    bool
    is_shared(const Mesh        &mesh,
              const Position     point,
              const unsigned int cell,
              const unsigned int other)
    {
      const auto has = [&](const unsigned int corner) {
        for (unsigned int c = 0; c < mesh.n_corners(other); ++c)
          if (mesh.corner(other, c) == mesh.corner(cell, corner))
            return true;
        return false;
      };

      const Split &split = mesh.split(cell).coarsest();
      const auto [piece, reference] =
        locate_in_cell(mesh, cell, split, point)[0];
      for (unsigned int c = 0; c <= mesh.dim; ++c)
        if (const unsigned int p = split.pieces[piece][c];
            barycentric(reference)[c] > 1e-3)
          {
            if (p < split.n_corners && !has(p))
              return false;
            for (const Split::Face &face : split.faces)
              if (face.centre == p &&
                  !std::all_of(face.corners.begin(), face.corners.end(), has))
                return false;
          }
      return true;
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
          const double reach = mesh.shape(c).reach();
          const Bounds hull  = mesh.bounds(c),
                       near  = hull.widened(hull.diameter() + 2 * reach);
          if (std::none_of(by_x.lower_bound(near.lower.x),
                           by_x.upper_bound(near.upper.x),
                           [&](const auto &entry) {
                             return near.contains(points[entry.second]);
                           }))
            continue;

          // A polynomial only comes near the true curve.
          const Polytope cell = mesh.polytope(c);
          const double   margin =
            1e-9 * cell.diameter() + 2 * cell.resolution() + 1e-3 * reach;
          const Bounds box = hull.widened(margin + reach);
          for (auto entry = by_x.lower_bound(box.lower.x);
               entry != by_x.end() && entry->first <= box.upper.x;
               ++entry)
            for (unsigned int p = 0; p < cell.split.pieces.size() &&
                                     box.contains(points[entry->second]);
                 ++p)
              {
                const Simplex piece = cell.piece(p);
                Position      point = points[entry->second];
                if (!bounds_of(piece.corners)
                       .widened(margin + reach)
                       .contains(point))
                  continue;
                if (reach > 0)
                  point =
                    piece.from_reference(mesh.bending(c, cell.split, p)
                                           .inverse(piece.to_reference(point)));
                if (const double distance = excess(piece, point);
                    distance <= margin)
                  candidates[entry->second].emplace(std::max(distance, 0.), c);
              }
        }
      return candidates;
    }
  } // namespace

  std::vector<std::vector<unsigned int>>
  locate_points(const MeshShare             &mesh,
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
                   to_string(points[p], mesh.dim),
                   " lies outside the mesh, which reaches from ",
                   to_string(box.lower, mesh.dim),
                   " to ",
                   to_string(box.upper, mesh.dim),
                   ".");
          }

        // A cell that only nearly holds a point counts if no other comes
        // nearer.
        std::vector<unsigned int> &cells = locations[p];
        for (const auto &[distance, cell] : candidates[p])
          if (distance <= candidates[p].begin()->first +
                            2 * mesh.polytope(cell).resolution() &&
              std::count(cells.begin(), cells.end(), cell) == 0)
            {
              cells.push_back(cell);
              if (!is_shared(mesh, points[p], cells[0], cell))
                refuse("the ",
                       noun,
                       " ",
                       to_string(points[p], mesh.dim),
                       " lies on a crack, where u has two values. Move it a "
                       "little to one side.");
            }
        for (unsigned int &cell : cells)
          cell = mesh.numbers[cell];
      }
    return locations;
  }

  std::set<unsigned int>
  cells_near(const Mesh &mesh, const std::vector<Position> &points)
  {
    std::set<unsigned int> cells;
    for (const auto &candidates : find_candidates(mesh, points))
      for (const auto &candidate : candidates)
        cells.insert(candidate.second);
    return cells;
  }

  std::vector<PlaceInCell>
  locate_in_cell(const Mesh       &mesh,
                 const std::size_t cell,
                 const Split      &split,
                 const Position    point)
  {
    const Polytope           shape = mesh.polytope(cell, split);
    const Simplex            unit  = reference_simplex(mesh.dim);
    std::vector<PlaceInCell> places(split.pieces.size());
    for (unsigned int piece = 0; piece < places.size(); ++piece)
      places[piece] = {piece,
                       mesh.bending(cell, split, piece)
                         .inverse(shape.shifted_piece(piece).to_reference(
                           point - shape.corners[0]))};

    std::stable_sort(places.begin(),
                     places.end(),
                     [&](const PlaceInCell &a, const PlaceInCell &b) {
                       return unit.depth(a.reference) > unit.depth(b.reference);
                     });
    const double least = std::min(unit.depth(places[0].reference), 0.) - 1e-8;
    while (unit.depth(places.back().reference) < least)
      places.pop_back();
    return places;
  }

  unsigned int
  corner_at(const Mesh &mesh, const std::size_t cell, const Position point)
  {
    const Polytope shape = mesh.polytope(cell);
    const auto     nearest =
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
