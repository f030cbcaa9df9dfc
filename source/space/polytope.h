#pragma once

#include "space/split.h"

namespace HctVem
{
  /// A straight cell with all the points of its Split.
  class Polytope
  {
  public:
    using Corners = boost::container::small_vector<Position, 8>;

    /// A solid that is no tetrahedron needs its @p inner_points, measured from
    /// corner 0. The inner point of any other cell is its centroid.
    Polytope(const Split    &split,
             Corners         given,
             const Position *inner_points = nullptr);

    Position
    point(const unsigned int i) const
    {
      return i < split.n_corners ? corners[i] :
                                   added[i - split.n_corners].first;
    }

    /// The same from corner 0, which keeps its digits far from the origin.
    Position
    offset(const unsigned int i) const
    {
      return i < split.n_corners ? corners[i] - corners[0] :
                                   added[i - split.n_corners].second;
    }

    Simplex
    piece(unsigned int p) const;

    /// The same with offset().
    Simplex
    shifted_piece(unsigned int p) const;

    /// Of a solid.
    Polygon
    face(unsigned int f) const;

    /// Whether face() runs clockwise, seen from outside.
    bool
    faces_inward(unsigned int f) const;

    double
    measure() const;

    Position
    centroid() const;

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

    const Split  &split;
    const Corners corners;

  private:
    /// point() and offset() of the points after the corners.
    boost::container::small_vector<std::pair<Position, Position>, 8> added;
  };
} // namespace HctVem
