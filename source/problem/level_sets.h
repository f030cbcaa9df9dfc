#pragma once

#include "mesh/options.h"
#include "mesh/plane/curves.h"
#include "problem/expression.h"

namespace HctVem
{
  /// Those of Mesh/Curves.
  std::vector<LevelSet>
  parse_level_sets(const MeshOptions &options,
                   const Constants   &constants,
                   const Labels      &boundaries);
} // namespace HctVem
