#pragma once

#include "base/simplex.h"

namespace HctVem
{
  /// The lowest and the highest of some points, along an @p axis.
  template <typename Points>
  std::pair<double, double>
  extent_of(const Points &points, const Position origin, const Position axis)
  {
    std::pair range(HUGE_VAL, -HUGE_VAL);
    for (const Position point : points)
      {
        const double height = dot(point - origin, axis);
        range = {std::min(range.first, height), std::max(range.second, height)};
      }
    return range;
  }

  /// How far one of two extents must move to leave the other.
  inline double
  common_length(const std::pair<double, double> a,
                const std::pair<double, double> b)
  {
    return std::min(a.second - b.first, b.second - a.first);
  }

  /**
   * Whether a tetrahedron and another one, or a triangle, reach more than @p
   * tolerance into each other. Convex bodies that do not are parted by a plane
   * along a side of one, or along an edge of each.
   */
  inline bool
  penetrate(const Simplex &a, const Simplex &b, const double tolerance)
  {
    const auto parts = [&](const Position axis) {
      const double depth =
        common_length(extent_of(a.corners, a.corners[0], axis),
                      extent_of(b.corners, a.corners[0], axis));
      return depth < 0 ||
             depth * depth < tolerance * tolerance * dot(axis, axis);
    };

    for (const Simplex *simplex : {&a, &b})
      for (unsigned int s = 0; s < (simplex->dim() == 3 ? 4 : 1); ++s)
        {
          const auto corner = [&](const unsigned int c) {
            return simplex->corners[side_corner(3, s, c)];
          };
          if (parts(
                vector_product(corner(1) - corner(0), corner(2) - corner(0))))
            return false;
        }

    for (unsigned int i = 1; i <= a.dim(); ++i)
      for (unsigned int j = 0; j < i; ++j)
        for (unsigned int k = 1; k <= b.dim(); ++k)
          for (unsigned int l = 0; l < k; ++l)
            if (parts(vector_product(a.corners[i] - a.corners[j],
                                     b.corners[k] - b.corners[l])))
              return false;
    return true;
  }
} // namespace HctVem
