#pragma once

#include "system/solution.h"

namespace HctVem
{
  /**
   * The energy of an error that no residual shows. With a negative c, u
   * consists of the modes whose eigenvalues are near 0, each divided by its
   * value. A mesh that resolves them with a @p relative_error e puts these
   * values too high by about 2 e^2 |c|. That shifts the phase of waves, and
   * near a resonance it changes everything. So this solves again with c lowered
   * by that much, and measures the change. A negative alpha acts like such a c.
   */
  double
  error_from_resonance(const Solution      &solution,
                       const MethodOptions &options,
                       double               relative_error);
} // namespace HctVem
