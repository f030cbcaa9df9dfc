#pragma once

#include <string>
#include <vector>

#include "base/geometry.h"
#include "output/colour_scale.h"

namespace HctVem
{
  struct Solution;

  /// PNG images as data URLs. Their size does not grow with the mesh.
  struct Pictures
  {
    std::string mesh;
    Bounds      bounds;

    /// Of a source problem.
    std::string solution;
    std::string colour_bar;
    ColourScale scale;

    /// The first dozen.
    std::vector<std::string> modes;
  };

  /// Each rank draws its cells. The result is on the root.
  Pictures
  draw_pictures(const std::vector<Solution> &solutions);
} // namespace HctVem
