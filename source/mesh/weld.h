#pragma once

#include <vector>

#include "base/geometry.h"

namespace HctVem
{
  /// For each point, the first of those that coincide with it. Two do if their
  /// distance is within both their @p reaches. A negative reach keeps a point
  /// apart.
  std::vector<unsigned int>
  find_coincident(const std::vector<Position> &points,
                  const std::vector<double>   &reaches);
} // namespace HctVem
