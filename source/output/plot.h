#pragma once

#include "output/results.h"

namespace HctVem
{
  /**
   * An SVG log-log plot of a measure against the number of unknowns, with a
   * curve for each method and degree. Dashed lines have the optimal slopes
   * -(k + @p extra_order) / dim. Empty if no record has the measure.
   */
  std::string
  plot_convergence(const Results &results,
                   const Measure &measure,
                   unsigned int   extra_order);
} // namespace HctVem
