#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <ostream>

#include "base/error.h"

namespace HctVem
{
  /// A point or vector, for the code that includes no deal.II. In the plane, z
  /// is zero.
  struct Position
  {
    double &
    operator[](const unsigned int d)
    {
      return d == 0 ? x : d == 1 ? y : z;
    }

    double
    operator[](const unsigned int d) const
    {
      return d == 0 ? x : d == 1 ? y : z;
    }

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int)
    {
      archive &x &y &z;
    }

    double x = 0;
    double y = 0;
    double z = 0;
  };

  inline Position
  operator+(const Position a, const Position b)
  {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
  }

  inline Position
  operator-(const Position a, const Position b)
  {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
  }

  inline Position
  operator*(const double factor, const Position a)
  {
    return {factor * a.x, factor * a.y, factor * a.z};
  }

  inline double
  dot(const Position a, const Position b)
  {
    return a.x * b.x + a.y * b.y + a.z * b.z;
  }

  /// In the plane.
  inline double
  cross(const Position a, const Position b)
  {
    return a.x * b.y - a.y * b.x;
  }

  inline Position
  vector_product(const Position a, const Position b)
  {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, cross(a, b)};
  }

  inline double
  norm(const Position a)
  {
    return std::sqrt(dot(a, a));
  }

  inline Position
  normalized(const Position a)
  {
    return (1 / norm(a)) * a;
  }

  /// A point as messages give it.
  inline std::string
  to_string(const Position a, const unsigned int dim)
  {
    return dim == 2 ? concatenate('(', a.x, ", ", a.y, ')') :
                      concatenate('(', a.x, ", ", a.y, ", ", a.z, ')');
  }

  /// For a point of the plane.
  inline std::ostream &
  operator<<(std::ostream &out, const Position a)
  {
    return out << to_string(a, 2);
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

  /// An axis-parallel box, empty at first.
  struct Bounds
  {
    Position lower{HUGE_VAL, HUGE_VAL, HUGE_VAL};
    Position upper{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

    void
    include(const Position p)
    {
      lower = {
        std::min(lower.x, p.x), std::min(lower.y, p.y), std::min(lower.z, p.z)};
      upper = {
        std::max(upper.x, p.x), std::max(upper.y, p.y), std::max(upper.z, p.z)};
    }

    double
    diameter() const
    {
      return norm(upper - lower);
    }

    bool
    contains(const Position p) const
    {
      return p.x >= lower.x && p.x <= upper.x && p.y >= lower.y &&
             p.y <= upper.y && p.z >= lower.z && p.z <= upper.z;
    }

    bool
    meets(const Bounds &other) const
    {
      return Bounds{lower - (other.upper - other.lower), upper}.contains(
        other.lower);
    }

    Bounds
    widened(const double margin) const
    {
      return {lower - Position{margin, margin, margin},
              upper + Position{margin, margin, margin}};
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

  template <typename Points>
  double
  diameter_of(const Points &points)
  {
    double square = 0;
    for (std::size_t a = 1; a < points.size(); ++a)
      for (std::size_t b = 0; b < a; ++b)
        square =
          std::max(square, dot(points[a] - points[b], points[a] - points[b]));
    return std::sqrt(square);
  }

  /// A bound for what rounding the coordinates does to a length.
  template <typename Points>
  double
  resolution_of(const Points &points)
  {
    double square = 0;
    for (const Position p : points)
      square = std::max(square, dot(p, p));
    return 1e-15 * std::sqrt(square);
  }
} // namespace HctVem
