#pragma once

#include "mesh/options.h"
#include "problem/expression.h"

namespace HctVem
{
  /// Add the groups of Mesh/Boundaries. A group that the mesh already has
  /// grows. A condition that nothing meets is refused.
  void
  add_boundary_groups(const MeshOptions &options,
                      const Constants   &constants,
                      Mesh              &mesh);

  /// The same for Mesh/Regions.
  void
  add_region_groups(const MeshOptions &options,
                    const Constants   &constants,
                    Mesh              &mesh);
} // namespace HctVem
