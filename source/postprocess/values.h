#pragma once

#include "postprocess/cell_pass.h"

namespace HctVem
{
  /// The integral of the solution.
  Deferred<double>
  integral(CellPass &pass);

  /// The integral of f that went into the solve, with the point sources.
  Deferred<double>
  source_integral(CellPass &pass);

  /// The solution at the probes: the mean over the @p cells that
  /// locate_points() found.
  std::vector<double>
  probe_values(const Solution                               &solution,
               const std::vector<Position>                  &probes,
               const std::vector<std::vector<unsigned int>> &cells);
} // namespace HctVem
