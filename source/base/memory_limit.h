#pragma once

#include <filesystem>

namespace HctVem
{
  /// The bytes that this process may use: those installed, or the lowest limit
  /// of its control groups and their parents. The system's files are sought
  /// under @p root.
  double
  memory_limit(const std::filesystem::path &root = "/");
} // namespace HctVem
