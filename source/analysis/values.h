#pragma once

#include "analysis/sampler.h"

namespace HctVem
{
  /// The integral of the solution.
  double
  integral(const Solution &solution);

  /// The integral of f that went into the solve, with the point sources.
  double
  source_integral(const Solution &solution);

  /// The solution at the probes: the mean over the @p cells that
  /// locate_probes() found.
  std::vector<double>
  probe_values(const Solution                               &solution,
               const std::vector<Position>                  &probes,
               const std::vector<std::vector<unsigned int>> &cells);
} // namespace HctVem
