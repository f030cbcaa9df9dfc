#pragma once

#include <vector>

namespace HctVem
{
  /**
   * Doerfler's marking: the fewest cells whose @p indicators add up to
   * @p fraction of the total. Cells that tie with the last one are marked too,
   * so that round-off does not decide.
   */
  std::vector<bool>
  mark_bulk(const std::vector<double> &indicators, double fraction);
} // namespace HctVem
