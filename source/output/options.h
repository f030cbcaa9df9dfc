#pragma once

#include "base/geometry.h"
#include "base/keys.h"

namespace HctVem
{
  enum class SolutionFile
  {
    vtu,
    none,
    pieces
  };

  struct OutputOptions
  {
    /// The probes may use the @p constants, which must be read first.
    void
    declare(Keys &keys, const std::string &constants);

    std::filesystem::path directory = "output";
    SolutionFile          solution  = SolutionFile::vtu;
    std::string           probes;
    bool                  wants_condition_number = false;
    std::filesystem::path published_file;
    unsigned int          published_table = 0;
  };

  /// The points of Output/Probes. See parse_point() for @p dim.
  std::vector<Position>
  parse_probes(const std::string &text,
               const std::string &constants,
               unsigned int       dim);
} // namespace HctVem
