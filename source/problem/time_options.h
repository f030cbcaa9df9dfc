#pragma once

#include <optional>

#include "base/keys.h"

namespace HctVem
{
  /// The subsection Time.
  struct TimeOptions
  {
    static constexpr unsigned int max_steps   = 10'000'000;
    static constexpr unsigned int max_outputs = 10'000;

    void
    declare(Keys &keys);

    /// Whether a key other than End differs from its default.
    bool
    has_settings() const
    {
      return step || tolerance != TimeOptions().tolerance ||
             !output_times.empty();
    }

    /// 0 for a steady problem.
    double end = 0;

    /// Without one, the error is controlled.
    std::optional<double> step;
    double                tolerance = 1e-5;

    /// As typed.
    std::string output_times;

    /// They ascend from above 0 to the `end`.
    std::vector<double> outputs;
  };
} // namespace HctVem
