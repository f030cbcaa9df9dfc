#pragma once

#include <memory>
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

  /// MPI and deal.II, started for a program that must start quickly and fail
  /// cleanly.
  class Runtime
  {
  public:
    explicit Runtime(char *program_name);

    /// Whether the standard output is one. A launcher poses as a terminal,
    /// wherever its own output goes.
    static bool
    has_terminal();

  private:
    std::shared_ptr<void> session_folder;
    std::shared_ptr<void> session;
  };
} // namespace HctVem
