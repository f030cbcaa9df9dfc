#pragma once

#include <chrono>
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

    /// After a time step. A log file gets a line for each tenth of the time,
    /// and at least one a minute.
    void
    advance(double time, double end, unsigned int step, double length);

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

    /// The tenths of the time that the log has, and when it got its last line.
    int                                   logged_tenths = 0;
    std::chrono::steady_clock::time_point logged_at;
  };
} // namespace HctVem
