#pragma once

#include <functional>

#include "study/parameters.h"

namespace HctVem
{
  /// A parameter: its name, default, documentation and meaning in one place.
  struct Key
  {
    std::string path;
    std::string default_value;
    std::string documentation;

    /// Check a value and store it.
    std::function<void(const std::string &)> read;

    /// Whether the value is a file, relative to the parameter file.
    bool is_input_file = false;
  };

  /// All parameters, in the order in which they are read into @p parameters.
  std::vector<Key>
  declare_keys(Parameters &parameters);

  std::vector<std::string>
  paths_of(const std::vector<Key> &keys);
} // namespace HctVem
