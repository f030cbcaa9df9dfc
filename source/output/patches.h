#pragma once

#include "analysis/sampler.h"

namespace HctVem
{
  /// The small triangles that each piece of a solution is drawn with. A piece
  /// has its own points, since gradients jump.
  struct Patches
  {
    /// Cut each side of a piece into @p wanted segments, or fewer if the mesh
    /// would get over @p budget triangles.
    Patches(const Solution    &solution,
            const unsigned int wanted,
            const double       budget)
      : n_subdivisions(std::clamp(static_cast<unsigned int>(std::sqrt(
                                    budget / solution.mesh.whole_size.sides)),
                                  1U,
                                  wanted))
      , triangles(lattice_triangles(n_subdivisions))
      , sampler(solution.method, lattice(n_subdivisions))
    {
    }

    const unsigned int                             n_subdivisions;
    const std::vector<std::array<unsigned int, 3>> triangles;
    const Sampler                                  sampler;
  };
} // namespace HctVem
