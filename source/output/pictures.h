#pragma once

#include <string>
#include <vector>

#include "base/geometry.h"

namespace HctVem
{
  struct Solution;

  struct Picture
  {
    std::string image;

    /// The values that the ends of the colour scale stand for.
    double lowest  = 0;
    double highest = 0;
  };

  /// PNG images as data URLs. Their size does not grow with the mesh.
  struct Pictures
  {
    std::string mesh;
    std::string colour_scale;

    /// The one solution, or the first dozen modes.
    std::vector<Picture> solutions;

    Bounds bounds;
  };

  /// Each rank draws its cells. The result is on the root.
  Pictures
  draw_pictures(const std::vector<Solution> &solutions);
} // namespace HctVem
