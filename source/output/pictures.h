#pragma once

#include <string>

#include "base/geometry.h"

namespace HctVem
{
  struct Solution;

  /// PNG images as data URLs. Their size does not grow with the mesh.
  struct Pictures
  {
    std::string mesh;
    std::string solution;

    /// The colours from `lowest` to `highest`.
    std::string scale;
    double      lowest  = 0;
    double      highest = 0;

    Bounds bounds;
  };

  /// Each rank draws its cells. The result is on the root.
  Pictures
  draw_pictures(const Solution &solution);
} // namespace HctVem
