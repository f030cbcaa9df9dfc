#pragma once

#include "solver/constraints.h"
#include "solver/skeleton.h"

namespace HctVem
{
  /**
   * For each unknown of a skeleton of vertices, the one that stands for it in
   * the multigrid. There is no result if no rank has a short edge.
   *
   * A polygon's short side has a thin piece, which ties its ends together. A
   * Gauss-Seidel sweep evens out their difference but cannot move them jointly,
   * and the aggregates may part them. So they are merged first.
   */
  std::optional<std::vector<unsigned int>>
  merge_short_edges(const Skeleton &skeleton, const Constraints &constraints);
} // namespace HctVem
