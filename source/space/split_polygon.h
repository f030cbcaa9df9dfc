#pragma once

#include <optional>

#include "space/split.h"

namespace HctVem
{
  struct PolygonSplit
  {
    /// The corner of the polygon that the `pieces` call 0. It is chosen by the
    /// shape, so that like cells get the same Split.
    unsigned int              first_corner = 0;
    std::vector<Split::Piece> pieces;
  };

  /// Whether no angle exceeds 181 degrees, and the centroid sees all sides. The
  /// @p cell may lie in space.
  bool
  has_fan(const Polygon &cell, Position centroid_offset);

  /**
   * The split that defines the element on a simple, counter-clockwise cell. It
   * is the fan about the centroid, if the cell has_fan(). Otherwise it is the
   * constrained Delaunay triangulation. There is none if the cell is simple
   * only by rounding.
   */
  std::optional<PolygonSplit>
  split_polygon(const Polygon &cell);

  /// The constrained Delaunay triangulation, whatever the shape.
  std::optional<PolygonSplit>
  triangulate_polygon(Polygon cell);
} // namespace HctVem
