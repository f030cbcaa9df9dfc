#pragma once

#include "analysis/sampler.h"

namespace HctVem
{
  /// The three parts of a cell, each cut into small triangles for drawing.
  struct Patches
  {
    /// Cut each side of a part into @p wanted pieces, or fewer if the mesh
    /// would get over @p budget triangles.
    Patches(const Solved &solved, unsigned int wanted, double budget);

    /// In the reference triangle. Each part has its own, since gradients jump.
    Points points;

    std::vector<std::array<unsigned int, 3>> triangles;

    /// One for each part.
    std::vector<Sampler> samplers;
  };
} // namespace HctVem
