#pragma once

#include "solver/constraints.h"
#include "solver/skeleton.h"

namespace HctVem
{
  /**
   * For each unknown of a skeleton of vertices, the one that stands for it in
   * the multigrid. The result is empty if each stands for itself.
   *
   * A polygon's short side has a thin piece, which ties its ends together. A
   * Gauss-Seidel sweep evens out their difference but cannot move them jointly,
   * and ML's aggregates may part them. So they are merged before ML sees them.
   */
  std::vector<unsigned int>
  merge_short_edges(const Skeleton &skeleton, const Constraints &constraints);
} // namespace HctVem
