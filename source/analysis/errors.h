#pragma once

#include <optional>

#include "analysis/sampler.h"

namespace HctVem
{
  struct Norms
  {
    double l2 = 0;

    /// The seminorm.
    double h1 = 0;
  };

  /**
   * The norms of u - u_h. Without an exact gradient, the error is projected
   * onto polynomials of a higher degree on each piece, and differentiated.
   */
  Norms
  exact_errors(const Solution &solution);

  /// The norms of Method::interpolant() - u_h, unless u is not finite at a
  /// node.
  std::optional<Norms>
  interpolant_errors(const Solution &solution);
} // namespace HctVem
