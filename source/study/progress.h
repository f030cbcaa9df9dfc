#pragma once

#include <ostream>
#include <string>

#include "solver/options.h"

namespace HctVem
{
  /// Tells how far a run has got. A terminal gets one line that keeps changing.
  /// A log file gets a few plain lines, and only for a long solve.
  class Progress
  {
  public:
    Progress(std::ostream &log, const bool is_terminal)
      : log(log)
      , is_terminal(is_terminal)
    {
    }

    void
    start(const std::string &phase);

    void
    iterate(const Iteration &iteration);

    /// Take the changing line away, before anything else is written.
    void
    clear();

    /// Whether the present solve is long enough for a log file.
    bool is_long = false;

  private:
    void
    show(const std::string &text, bool is_worth_a_line);

    std::ostream &log;
    const bool    is_terminal;

    std::string last_phase;

    /// The residual on the last line of the log.
    double logged_residual = 1;
  };
} // namespace HctVem
