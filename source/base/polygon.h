#pragma once

#include <boost/container/small_vector.hpp>

#include "base/simplex.h"

namespace HctVem
{
  constexpr double one_degree = M_PI / 180;

  /// Side s runs from corner s to corner s + 1. Corners are counted cyclically.
  struct Polygon
  {
    unsigned int
    size() const
    {
      return corners.size();
    }

    Position
    operator[](const std::size_t corner) const
    {
      return corners[corner < corners.size()  ? corner :
                     corner == corners.size() ? 0 :
                                                corner % corners.size()];
    }

    Segment
    side(const unsigned int s) const
    {
      return {corners[s], (*this)[s + 1]};
    }

    /// The angle by which the boundary turns left at a corner.
    double
    turn(const unsigned int c) const
    {
      const Position in  = corners[c] - (*this)[c + size() - 1],
                     out = (*this)[c + 1] - corners[c];
      return std::atan2(cross(in, out), dot(in, out));
    }

    /// The normal times the area, for a polygon in space.
    Position
    area_vector() const
    {
      Position sum;
      for (unsigned int c = 2; c < size(); ++c)
        sum = sum + 0.5 * vector_product(corners[c - 1] - corners[0],
                                         corners[c] - corners[0]);
      return sum;
    }

    /// In the plane. It is negative for a clockwise polygon.
    double
    area() const
    {
      return area_vector().z;
    }

    /// Measured from corner 0, the centroid keeps its digits far from the
    /// origin.
    Position
    centroid_offset() const
    {
      const Position area   = area_vector(),
                     normal = (1 / (std::abs(area.x) + std::abs(area.y) +
                                    std::abs(area.z))) *
                              area;
      Position moment;
      for (unsigned int c = 2; c < size(); ++c)
        {
          const Position a = corners[c - 1] - corners[0],
                         b = corners[c] - corners[0];
          moment =
            moment +
            (size() == 3 ? 1 : dot(vector_product(a, b), normal)) * (a + b);
        }
      return (size() == 3 ? 1. / 3 : 1 / (6 * dot(area, normal))) * moment;
    }

    Position
    centroid() const
    {
      return corners[0] + centroid_offset();
    }

    /// A polygon in space, seen in its mean plane, where it runs
    /// counter-clockwise. The axes move with the polygon.
    Polygon
    flattened() const
    {
      // The x axis needs a corner that is well away from the first.
      const double far    = 0.37 * diameter();
      unsigned int second = 1;
      while (second + 1 < size() && norm(corners[second] - corners[0]) < far)
        ++second;

      const Position normal = normalized(area_vector()),
                     y      = normalized(
                       vector_product(normal, corners[second] - corners[0])),
                     x = vector_product(y, normal);
      Polygon result;
      for (const Position corner : corners)
        result.corners.push_back(
          {dot(corner - corners[0], x), dot(corner - corners[0], y)});
      return result;
    }

    double
    diameter() const
    {
      return diameter_of(corners);
    }

    double
    resolution() const
    {
      return resolution_of(corners);
    }

    boost::container::small_vector<Position, 8> corners;
  };
} // namespace HctVem
