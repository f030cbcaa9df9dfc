#pragma once

#include <boost/container/small_vector.hpp>

#include "base/geometry.h"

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
      return corners[corner < corners.size() ? corner :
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

    /// Negative for a clockwise polygon.
    double
    area() const
    {
      double sum = 0;
      for (unsigned int c = 2; c < size(); ++c)
        sum += Triangle{{{corners[0], corners[c - 1], corners[c]}}}.area();
      return sum;
    }

    Position
    centroid() const
    {
      Position moment;
      for (unsigned int c = 2; c < size(); ++c)
        {
          const Position a = corners[c - 1] - corners[0],
                         b = corners[c] - corners[0];
          moment = moment + (size() == 3 ? 1. / 3 : cross(a, b) / 6) * (a + b);
        }
      return corners[0] + (size() == 3 ? 1 : 1 / area()) * moment;
    }

    double
    diameter() const
    {
      double square = 0;
      for (unsigned int a = 1; a < size(); ++a)
        for (unsigned int b = 0; b < a; ++b)
          square = std::max(
            square, dot(corners[a] - corners[b], corners[a] - corners[b]));
      return std::sqrt(square);
    }

    /// Like Triangle::resolution().
    double
    resolution() const
    {
      double square = 0;
      for (const Position corner : corners)
        square = std::max(square, dot(corner, corner));
      return 1e-15 * std::sqrt(square);
    }

    boost::container::small_vector<Position, 8> corners;
  };
} // namespace HctVem
