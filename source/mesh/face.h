#pragma once

#include <vector>

#include "base/curve.h"
#include "base/simplex.h"

namespace HctVem
{
  /// A side of a cell with a label. A face inside the domain makes two. Its
  /// pieces are its Split::outer_sides, and a point of one is given by its
  /// reference coordinates.
  struct Face
  {
    /// Its part in the terms of its face.
    double
    share() const
    {
      return is_inner ? 0.5 : 1;
    }

    unsigned int
    dim() const
    {
      return triangles.empty() ? 1 : 2;
    }

    std::size_t
    n_pieces() const
    {
      return triangles.empty() ? 1 : triangles.size();
    }

    Position
    at(const std::size_t piece, const Position point) const
    {
      return triangles.empty() ? edge.at(point.x) :
                                 triangles[piece].from_reference(point);
    }

    /// The outward unit normal.
    Position
    normal(const Position point) const
    {
      return triangles.empty() ? edge.normal(point.x) : outward;
    }

    /// The length or area that a weight of 1 stands for.
    double
    stretch(const std::size_t piece, const Position point) const
    {
      return triangles.empty() ? norm(edge.tangent(point.x)) :
                                 triangles[piece].measure();
    }

    /// Of the straight face.
    double
    measure() const
    {
      double sum = triangles.empty() ? edge.chord.length() : 0;
      for (const Simplex &triangle : triangles)
        sum += triangle.measure();
      return sum;
    }

    Position
    centre() const
    {
      Position moment;
      for (const Simplex &triangle : triangles)
        moment = moment + triangle.measure() * (triangle.centre() - at(0, {}));
      return triangles.empty() ? edge.at(0.5) :
                                 at(0, {}) + (1 / measure()) * moment;
    }

    unsigned int cell;
    unsigned int side;
    unsigned int label;
    bool         is_inner;

    /// Its shape in the plane.
    Curve edge{};
    /// Its shape in a solid.
    std::vector<Simplex> triangles{};
    Position             outward{};
  };
} // namespace HctVem
