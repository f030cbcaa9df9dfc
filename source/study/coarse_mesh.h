#pragma once

#include "output/results.h"

namespace HctVem
{
  /// The note on each degree whose last solve may be off by over a tenth.
  std::optional<Note>
  find_coarse_mesh(const Results &results);
} // namespace HctVem
