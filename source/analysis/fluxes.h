#pragma once

#include "analysis/sampler.h"

namespace HctVem
{
  /**
   * The integral of K grad u . n over the sides of each boundary label.
   *
   * On Dirichlet sides it is what is left of the discrete equations, so that
   * all fluxes balance the source on any mesh.
   */
  std::vector<double>
  fluxes_by_label(const Solved &solved);

  /// The same by group, with the groups' titles. Sides in no group come last.
  std::vector<std::pair<std::string, double>>
  fluxes_by_group(const Solved &solved);
} // namespace HctVem
