#pragma once

#include "base/geometry.h"
#include "base/keys.h"

namespace HctVem
{
  struct OutputOptions
  {
    /// The probes may use the @p constants, which must be read first.
    void
    declare(Keys &keys, const std::string &constants);

    std::filesystem::path directory      = "output";
    bool                  omits_solution = false;
    std::vector<Position> probes;
    bool                  wants_condition_number = false;
    std::filesystem::path published_file;
    unsigned int          published_table = 0;
  };
} // namespace HctVem
