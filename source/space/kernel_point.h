#pragma once

#include <vector>

#include "base/geometry.h"

namespace HctVem
{
  /// The points x with normal . x <= offset, for a unit normal.
  struct HalfSpace
  {
    double
    depth(const Position point) const
    {
      return offset - dot(normal, point);
    }

    Position normal;
    double   offset;
  };

  /// The kernel of a polyhedron is the intersection of its faces' half-spaces.
  /// This is how far @p point is inside it.
  double
  depth_in_kernel(const std::vector<HalfSpace> &faces, Position point);

  /// The point with the greatest depth, which is negative if the kernel is
  /// empty. The polyhedron lies within @p radius of the origin.
  Position
  deepest_point(const std::vector<HalfSpace> &faces, double radius);
} // namespace HctVem
