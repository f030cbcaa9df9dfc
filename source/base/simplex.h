#pragma once

#include <boost/container/static_vector.hpp>

#include "base/geometry.h"

namespace HctVem
{
  /// The corner after this one in a triangle.
  constexpr unsigned int
  next(const unsigned int corner)
  {
    return corner == 2 ? 0 : corner + 1;
  }

  /// Corner @p c of side @p s of a simplex. A triangle's side runs from corner
  /// s to the next, as in deal.II. A tetrahedron's has all corners but 3 - s,
  /// ascending.
  constexpr unsigned int
  side_corner(const unsigned int dim,
              const unsigned int s,
              const unsigned int c)
  {
    return dim == 2 ? (s + c) % 3 : c + (c + s >= 3 ? 1 : 0);
  }

  constexpr unsigned int
  opposite_corner(const unsigned int dim, const unsigned int s)
  {
    return dim == 2 ? (s + 2) % 3 : 3 - s;
  }

  /// The weights of the corners for a point of a reference simplex.
  inline std::array<double, 4>
  barycentric(const Position p)
  {
    return {{1 - p.x - p.y - p.z, p.x, p.y, p.z}};
  }

  /// A segment, a triangle or a tetrahedron.
  struct Simplex
  {
    unsigned int
    dim() const
    {
      return corners.size() - 1;
    }

    /// From corner 0 to corner @p d + 1. A triangle of the plane has the z axis
    /// as its third.
    Position
    axis(const unsigned int d) const
    {
      return d < dim() ? corners[d + 1] - corners[0] : Position{0, 0, 1};
    }

    /// Of a triangle.
    Segment
    side(const unsigned int s) const
    {
      return {corners[s], corners[next(s)]};
    }

    /// Side @p s, as a simplex of its own.
    Simplex
    facet(const unsigned int s) const
    {
      Simplex result = *this;
      for (unsigned int c = 0; c < dim(); ++c)
        result.corners[c] = corners[side_corner(dim(), s, c)];
      result.corners.pop_back();
      return result;
    }

    /// The outward unit normal of side @p s.
    Position
    normal(const unsigned int s) const
    {
      const Simplex  own = facet(s);
      const Position across =
        normalized(vector_product(own.axis(0), own.axis(1)));
      return dot(across, corners[opposite_corner(dim(), s)] - own.corners[0]) >
                 0 ?
               -1 * across :
               across;
    }

    /// Of a triangle in the plane or a tetrahedron. It is negative if the
    /// corners are clockwise, or left-handed.
    double
    signed_measure() const
    {
      return dim() == 2 ? cross(axis(0), axis(1)) / 2 :
                          dot(vector_product(axis(0), axis(1)), axis(2)) / 6;
    }

    /// The length, area or volume, wherever it lies.
    double
    measure() const
    {
      if (dim() == 1)
        return norm(axis(0));
      const Position area = 0.5 * vector_product(axis(0), axis(1));
      return dim() == 3 || (area.x == 0 && area.y == 0) ?
               std::abs(signed_measure()) :
               norm(area);
    }

    double
    diameter() const
    {
      return diameter_of(corners);
    }

    Position
    centre() const
    {
      const double weight = 1. / (dim() + 1);
      return from_reference({weight, weight, weight});
    }

    double
    resolution() const
    {
      return resolution_of(corners);
    }

    Position
    from_reference(const Position p) const
    {
      Position result = corners[0];
      for (unsigned int d = 0; d < dim(); ++d)
        result = result + p[d] * axis(d);
      return result;
    }

    Position
    to_reference(const Position p) const
    {
      const Position a = axis(0), b = axis(1), c = axis(2), q = p - corners[0];
      return (1 / dot(vector_product(a, b), c)) *
             Position{dot(vector_product(q, b), c),
                      dot(vector_product(a, q), c),
                      dot(vector_product(a, b), q)};
    }

    /// The smallest barycentric coordinate of @p p, which is negative outside.
    double
    depth(const Position p) const
    {
      const auto weights = barycentric(to_reference(p));
      return *std::min_element(weights.begin(),
                               weights.begin() + corners.size());
    }

    boost::container::static_vector<Position, 4> corners;
  };

  /// The origin and the unit vectors.
  inline Simplex
  reference_simplex(const unsigned int dim)
  {
    Simplex simplex{
      {Position{}, Position{1}, Position{0, 1}, Position{0, 0, 1}}};
    simplex.corners.resize(dim + 1);
    return simplex;
  }
} // namespace HctVem
