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

  /// The @p figure(moment, curve) over the time, for the first few curves. The
  /// @p names are markup. NaN is left out. Empty if there is nothing to show.
  std::string
  plot_history(
    const Record                                             &record,
    const std::string                                        &title,
    std::vector<std::string>                                  names,
    const std::function<double(const Moment &, std::size_t)> &figure);
} // namespace HctVem
