#pragma once

#include "analysis/sampler.h"
#include "mesh/locate.h"

namespace HctVem
{
  /// The integral of the solution.
  double
  integral(const Solved &solved);

  /// The solution at the probes that locate_probes() found. Between cells it is
  /// their mean.
  std::vector<double>
  probe_values(const Solved                             &solved,
               const std::vector<std::vector<Location>> &probes);
} // namespace HctVem
