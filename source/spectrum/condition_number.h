#pragma once

#include "system/skeleton_system.h"

namespace HctVem
{
  /**
   * The spectral condition number of the matrix on the free unknowns, if there
   * are any. The matrix is the whole one in Method::stated_moments(), or else
   * the skeleton's with an identity block for the interior.
   */
  std::optional<double>
  condition_number(const SkeletonSystem &system);
} // namespace HctVem
