#include "study/progress.h"

#include <utility>

#include "base/error.h"
#include "base/text.h"

namespace HctVem
{
  void
  Progress::start(const std::string &phase)
  {
    logged_residual = 1;
    logged_tenths   = 0;
    logged_at       = std::chrono::steady_clock::now();
    show(phase, phase != std::exchange(last_phase, phase));
  }

  void
  Progress::iterate(const Iteration &iteration)
  {
    const auto &[method, step, residual, goal] = iteration;
    const std::string text = concatenate("solve: ", method, " step ", step);
    if (goal == 0)
      return show(text, step % 5 == 0);

    const bool is_worth_a_line =
      residual < logged_residual / 100 || step % 100 == 0;
    if (is_worth_a_line)
      logged_residual = residual;
    show(concatenate(text,
                     ", residual ",
                     format_figure("%.0e", residual),
                     " of ",
                     format_figure("%.0e", goal)),
         is_worth_a_line);
  }

  void
  Progress::advance(const double       time,
                    const double       end,
                    const unsigned int step,
                    const double       length)
  {
    const std::string text   = concatenate("t = ",
                                         format_figure("%.6g", time),
                                         " of ",
                                         end,
                                         ": step ",
                                         step,
                                         ", of length ",
                                         format_figure("%.2g", length));
    const auto        now    = std::chrono::steady_clock::now();
    const int         tenths = static_cast<int>(10.000001 * time / end);
    if (is_terminal)
      return show(text, true);
    if (tenths == logged_tenths && now - logged_at < std::chrono::minutes(1))
      return;
    log << "    " << text << std::endl;
    logged_tenths = tenths;
    logged_at     = now;
  }

  void
  Progress::clear()
  {
    if (is_terminal)
      log << "\r\x1b[K" << std::flush;
  }

  void
  Progress::show(const std::string &text, const bool is_worth_a_line)
  {
    clear();
    if (is_terminal)
      log << "    " << text << std::flush;
    else if (is_long && is_worth_a_line)
      log << "    " << text << std::endl;
  }
} // namespace HctVem
