#pragma once

#include "postprocess/cell_pass.h"

namespace HctVem
{
  /// The integral of the solution.
  Deferred<Quantity>
  integral(CellPass &pass);

  /// For a problem that is not plain, the form of u with itself. It has neither
  /// rho u_t nor the terms of SUPG.
  Deferred<double>
  transport_energy(CellPass &pass);

  /// The integral of rho, for a solution in time.
  double
  heat_capacity(const Solution &solution);

  /// The integral of f that went into the solve, with the point sources.
  Deferred<Quantity>
  source_integral(CellPass &pass);

  /// The solution at the probes: the mean over the @p cells that
  /// locate_points() found.
  std::vector<Quantity>
  probe_values(const Solution                               &solution,
               const std::vector<Position>                  &probes,
               const std::vector<std::vector<unsigned int>> &cells);
} // namespace HctVem
