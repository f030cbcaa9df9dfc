#pragma once

#include <optional>

#include "postprocess/cell_pass.h"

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
  Deferred<Norms>
  exact_errors(CellPass &pass);

  /// The norms of Method::interpolant() - u_h, unless u is not finite at a
  /// node.
  Deferred<std::optional<Norms>>
  interpolant_errors(CellPass &pass);
} // namespace HctVem
