#pragma once

#include "mesh/mesh.h"
#include "mesh/options.h"
#include "problem/expression.h"

namespace HctVem
{
  /**
   * Add the groups of Mesh/Boundaries and Mesh/Regions to @p mesh. A group that
   * the mesh already has grows. A condition that nothing meets is refused.
   */
  void
  add_groups(const MeshOptions &options,
             const Constants   &constants,
             Mesh              &mesh);
} // namespace HctVem
