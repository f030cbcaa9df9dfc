#pragma once

#include "analysis/cell_pass.h"

namespace HctVem
{
  /**
   * The squared residual indicators of the rank's cells, for the hct method.
   * Their sum estimates the squared error in the energy norm; doc/adaptivity.md
   * has the formula.
   *
   * The flux K grad u_h is replaced by its L2 projection on each piece. That
   * gives its divergence without derivatives of K, and its traces even where
   * K jumps across an edge.
   */
  Deferred<std::vector<double>>
  estimate_error(CellPass &pass);
} // namespace HctVem
