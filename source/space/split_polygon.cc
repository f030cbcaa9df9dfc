#include "space/split_polygon.h"

#include <tuple>

namespace HctVem
{
  namespace
  {
    /// Lengths and angles that differ by less are equal, so that rounding does
    /// not choose between two splits.
    constexpr double tie = 1e-7;

    /// The start of the longest side. Of equal ones, the sides that follow
    /// decide, and in a symmetric cell the position does.
    unsigned int
    first_corner(const Polygon &cell)
    {
      const unsigned int n      = cell.size();
      const double       margin = tie * cell.diameter();
      const auto precedes = [&](const unsigned int a, const unsigned int b) {
        for (unsigned int i = 1; i < n; ++i)
          if (const double excess =
                norm(cell[a + i] - cell[a]) - norm(cell[b + i] - cell[b]);
              std::abs(excess) > margin)
            return excess > 0;
        const Position step = cell[b] - cell[a];
        return (std::abs(step.x) > margin ? step.x : step.y) > 0;
      };

      unsigned int first = 0;
      for (unsigned int c = 1; c < n; ++c)
        if (precedes(c, first))
          first = c;
      return first;
    }

    /// Whether the triangle lies in the part of the cell from corner @p first
    /// to corner @p last, and touches no other corner.
    bool
    fits(const Polygon     &cell,
         const unsigned int first,
         const unsigned int apex,
         const unsigned int last)
    {
      const Simplex triangle{{{cell[first], cell[apex], cell[last]}}};
      for (unsigned int c = first; c < last; ++c)
        if ((c != first && c != apex && triangle.depth(cell[c]) > -1e-13) ||
            cell.side(c).crosses(triangle.side(0)) ||
            cell.side(c).crosses(triangle.side(1)))
          return false;
      return true;
    }

    /// The Delaunay triangle on an edge is the one with the largest opposite
    /// angle, of those that fit.
    std::optional<unsigned int>
    delaunay_apex(const Polygon     &cell,
                  const unsigned int first,
                  const unsigned int last)
    {
      std::optional<unsigned int> best;
      double                      largest = 0;
      for (unsigned int apex = first + 1; apex < last; ++apex)
        {
          const Position a   = cell[last] - cell[apex],
                         b   = cell[first] - cell[apex];
          const double angle = std::atan2(cross(a, b), dot(a, b));
          if (angle > (1 + tie) * largest && angle < M_PI - 1e-13 &&
              fits(cell, first, apex, last))
            std::tie(best, largest) = std::pair(apex, angle);
        }
      return best;
    }
  } // namespace

  bool
  has_fan(const Polygon &cell, const Position centroid_offset)
  {
    // A convex cell's centroid is at least |K| / (3 diameter) from each side.
    const Position area = cell.area_vector(), normal = normalized(area);
    const double   height = 1e-3 * dot(area, normal) / cell.diameter();
    Position       before = cell[0] - cell.corners.back();
    for (unsigned int s = 0; s < cell.size(); ++s)
      {
        const Position side = cell[s + 1] - cell[s];
        const double   sine = dot(vector_product(before, side), normal),
                     reach  = dot(vector_product(
                                   cell[s] - cell[0] - centroid_offset, side),
                                 normal);
        if ((sine < 0 && std::atan2(sine, dot(before, side)) < -one_degree) ||
            !(reach > 0 && reach * reach >= height * height * dot(side, side)))
          return false;
        before = side;
      }
    return true;
  }

  std::optional<PolygonSplit>
  split_polygon(const Polygon &cell)
  {
    if (cell.size() == 3 || has_fan(cell, cell.centroid_offset()))
      return {{0, Split::fan(cell.size()).pieces}};
    return triangulate_polygon(cell);
  }

  std::optional<PolygonSplit>
  triangulate_polygon(Polygon cell)
  {
    const unsigned int n = cell.size();

    const unsigned int start = first_corner(cell);
    std::rotate(
      cell.corners.begin(), cell.corners.begin() + start, cell.corners.end());

    std::vector<Split::Piece> pieces;
    pieces.reserve(n - 2);
    boost::container::small_vector<std::pair<unsigned int, unsigned int>, 8>
      pending{{0, n - 1}};
    while (!pending.empty())
      {
        const auto [first, last] = pending.back();
        pending.pop_back();
        if (last == first + 1)
          continue;
        const auto apex = delaunay_apex(cell, first, last);
        if (!apex)
          return std::nullopt;
        pieces.push_back({{first, *apex, last}});
        pending.emplace_back(*apex, last);
        pending.emplace_back(first, *apex);
      }
    return {{start, std::move(pieces)}};
  }
} // namespace HctVem
