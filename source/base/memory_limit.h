#pragma once

#include <filesystem>

#include "base/communicator.h"

namespace HctVem
{
  /// The bytes that this process may use: those installed, or the lowest limit
  /// of its control groups and their parents. The system's files are sought
  /// under @p root.
  double
  memory_limit(const std::filesystem::path &root = "/");

  /**
   * The bytes that the ranks can still take together. Those on one machine
   * share its memory_limit(), and each may have its own limit on addresses or
   * data, as `ulimit` sets them. The @p reserved_addresses count against those.
   */
  double
  available_memory(const Communicator &communicator,
                   double              reserved_addresses = 0);

  /// The end of a message that says what something needs.
  std::string
  describe_shortage(double needed, double available);
} // namespace HctVem
