#pragma once

#include <memory>

namespace HctVem
{
  /// MPI and deal.II, started for a program that must start quickly and fail
  /// cleanly.
  class Runtime
  {
  public:
    explicit Runtime(char *program_name);

    /// Whether the standard output is a terminal. Under mpirun it seems to be
    /// one, wherever the output ends up, so that does not count.
    static bool
    has_terminal();

  private:
    std::shared_ptr<void> session_folder;
    std::shared_ptr<void> session;
  };
} // namespace HctVem
