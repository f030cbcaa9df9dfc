#pragma once

#include <optional>

#include "space/split.h"

namespace HctVem
{
  /// The numbers of three points, counter-clockwise from outside.
  using OrientedTriangle = std::array<unsigned int, 3>;

  /**
   * Fill a closed surface with tetrahedra, each of which joins a triangle to a
   * new point inside. The new points are appended to @p points.
   *
   * A star-shaped cell needs one: the centroid, unless that is less than half
   * as deep in the kernel as the kernel's deepest point. In any other cell, a
   * point takes the triangles that it sees whole, and the pockets that it
   * leaves are filled in the same way. Tetrahedra that all have a positive
   * volume and leave no triangle open tile the cell exactly, so the search
   * needs no exact geometry. There is no result if it fails, as it must for a
   * surface that crosses itself.
   */
  std::optional<std::vector<Split::Piece>>
  fill_polyhedron(const std::vector<OrientedTriangle> &surface,
                  std::vector<Position>               &points);
} // namespace HctVem
