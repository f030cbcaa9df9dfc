#pragma once

#include <filesystem>
#include <string>
#include <vector>

/// The syntax of `ParameterHandler` files, however they were saved.
namespace HctVem
{
  /// One `set` statement.
  struct Setting
  {
    /// Such as Mesh/Level, spelt as declared.
    std::string key;
    std::string value;

    /// The file and line, for messages.
    std::string origin;

    /// What a file name in the value is relative to.
    std::filesystem::path folder;
  };

  /**
   * The statements of a file and of those that it includes. `ParameterHandler`
   * would do, but it knows one encoding and letter case, suggests no key, and
   * recurses without end when a file includes itself.
   */
  std::vector<Setting>
  read_settings(const std::filesystem::path    &file,
                const std::vector<std::string> &keys);

  /// `Section/Key=value` from the command line.
  Setting
  parse_override(const std::string              &text,
                 const std::filesystem::path    &folder,
                 const std::vector<std::string> &keys);
} // namespace HctVem
