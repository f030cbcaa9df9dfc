#pragma once

#include <string>
#include <vector>

namespace HctVem
{
  /// What a user must know to trust a result.
  struct Note
  {
    /// For programs that read results.json. The manual lists the kinds.
    std::string kind;
    std::string text;
  };

  using Notes = std::vector<Note>;
} // namespace HctVem
