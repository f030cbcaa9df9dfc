#pragma once

#include <ostream>

#include "output/results.h"

/// The tables that the terminal and the report both show.
namespace HctVem
{
  struct TextTable
  {
    std::string                           caption;
    std::vector<std::string>              titles;
    std::vector<std::vector<std::string>> rows;
    bool                                  has_final_values = false;
  };

  /// Convergence, the values that were read off, published values if any, and
  /// times.
  std::vector<TextTable>
  make_tables(const Results &results);

  std::ostream &
  operator<<(std::ostream &out, const TextTable &table);
} // namespace HctVem
