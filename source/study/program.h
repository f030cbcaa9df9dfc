#pragma once

#include <string>
#include <vector>

#include "base/communicator.h"

namespace HctVem
{
  struct Request
  {
    std::vector<std::string> files;

    /// Each `Section/Key=value`, for all files.
    std::vector<std::string> overrides;

    /// Replaces Output/Directory unless it is empty.
    std::string output;

    /// Whether the log can show a line that changes.
    bool log_is_terminal = false;
  };

  /// Check all files, and then run them in turn. Only the root writes to @p
  /// log.
  void
  run_files(const Request      &request,
            const Communicator &communicator,
            std::ostream       &log);
} // namespace HctVem
