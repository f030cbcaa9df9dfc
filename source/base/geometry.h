#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <ostream>

namespace HctVem
{
  /// A point or vector of the plane, for the code that includes no deal.II.
  struct Position
  {
    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int)
    {
      archive &x &y;
    }

    double x = 0;
    double y = 0;
  };

  inline Position
  operator+(const Position a, const Position b)
  {
    return {a.x + b.x, a.y + b.y};
  }

  inline Position
  operator-(const Position a, const Position b)
  {
    return {a.x - b.x, a.y - b.y};
  }

  inline Position
  operator*(const double factor, const Position a)
  {
    return {factor * a.x, factor * a.y};
  }

  inline double
  dot(const Position a, const Position b)
  {
    return a.x * b.x + a.y * b.y;
  }

  inline double
  cross(const Position a, const Position b)
  {
    return a.x * b.y - a.y * b.x;
  }

  inline double
  norm(const Position a)
  {
    return std::sqrt(dot(a, a));
  }

  inline std::ostream &
  operator<<(std::ostream &out, const Position a)
  {
    return out << '(' << a.x << ", " << a.y << ')';
  }

  struct Segment
  {
    Position from;
    Position to;

    Position
    at(const double t) const
    {
      return t == 1 ? to : from + t * (to - from);
    }

    double
    length() const
    {
      return norm(to - from);
    }

    /// The parameter of the segment's point that is nearest to @p p.
    double
    nearest(const Position p) const
    {
      const Position along = to - from;
      const double   t     = dot(p - from, along) / dot(along, along);
      return t > 0 ? std::min(t, 1.) : 0;
    }

    double
    distance(const Position p) const
    {
      return norm(p - from - nearest(p) * (to - from));
    }

    /// Whether each has the other's ends strictly on opposite sides.
    bool
    crosses(const Segment &other) const
    {
      const auto separates = [](const Segment &line, const Segment &ends) {
        const double a = cross(line.from - ends.from, line.to - ends.from),
                     b = cross(line.from - ends.to, line.to - ends.to);
        // Points of one line are on no side, whatever rounding says.
        const double noise =
          1e-14 * dot(line.to - line.from, line.to - line.from);
        return std::min(a, b) < -noise && std::max(a, b) > noise;
      };
      return separates(*this, other) && separates(other, *this);
    }

    /// Points to the right: out of a counter-clockwise triangle.
    Position
    normal() const
    {
      return (1 / length()) * Position{to.y - from.y, from.x - to.x};
    }
  };

  /// Side s runs from corner s to corner next(s), as in deal.II.
  constexpr unsigned int
  next(const unsigned int corner)
  {
    return corner == 2 ? 0 : corner + 1;
  }

  struct Triangle
  {
    std::array<Position, 3> corners;

    Segment
    side(const unsigned int s) const
    {
      return {corners[s], corners[next(s)]};
    }

    /// Negative for a clockwise triangle.
    double
    area() const
    {
      return cross(corners[1] - corners[0], corners[2] - corners[0]) / 2;
    }

    double
    diameter() const
    {
      return std::max({side(0).length(), side(1).length(), side(2).length()});
    }

    Position
    centre() const
    {
      return from_reference({1. / 3, 1. / 3});
    }

    /// A bound for what rounding the coordinates does to a length.
    double
    resolution() const
    {
      return 1e-15 *
             std::max({norm(corners[0]), norm(corners[1]), norm(corners[2])});
    }

    Position
    from_reference(const Position p) const
    {
      return corners[0] + p.x * (corners[1] - corners[0]) +
             p.y * (corners[2] - corners[0]);
    }

    Position
    to_reference(const Position p) const
    {
      return (0.5 / area()) *
             Position{cross(p - corners[0], corners[2] - corners[0]),
                      cross(corners[1] - corners[0], p - corners[0])};
    }

    /// The smallest barycentric coordinate of @p p, which is negative outside.
    double
    depth(const Position p) const
    {
      const Position q = to_reference(p);
      return std::min({q.x, q.y, 1 - q.x - q.y});
    }
  };

  constexpr Triangle reference_triangle{{{{0, 0}, {1, 0}, {0, 1}}}};

  /// The weights of the corners for a point of the reference triangle.
  inline std::array<double, 3>
  barycentric(const Position p)
  {
    return {{1 - p.x - p.y, p.x, p.y}};
  }

  /// An axis-parallel box, empty at first.
  struct Bounds
  {
    Position lower{HUGE_VAL, HUGE_VAL};
    Position upper{-HUGE_VAL, -HUGE_VAL};

    void
    include(const Position p)
    {
      lower = {std::min(lower.x, p.x), std::min(lower.y, p.y)};
      upper = {std::max(upper.x, p.x), std::max(upper.y, p.y)};
    }

    Bounds
    widened(const double margin) const
    {
      return {lower - Position{margin, margin},
              upper + Position{margin, margin}};
    }
  };

  template <typename Points = std::initializer_list<Position>>
  Bounds
  bounds_of(const Points &points)
  {
    Bounds bounds;
    for (const Position p : points)
      bounds.include(p);
    return bounds;
  }
} // namespace HctVem
