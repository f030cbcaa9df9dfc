#pragma once

#include "mesh/level_set.h"
#include "mesh/mesh.h"
#include "mesh/options.h"
#include "problem/expression.h"

namespace HctVem
{
  /// Those of Mesh/Curves.
  std::vector<LevelSet>
  parse_level_sets(const MeshOptions &options,
                   const Constants   &constants,
                   const Mesh        &mesh);
} // namespace HctVem
