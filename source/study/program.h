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

  private:
    std::shared_ptr<void> session_folder;
    std::shared_ptr<void> session;
  };
} // namespace HctVem
