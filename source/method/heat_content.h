#pragma once

#include "problem/features.h"

namespace HctVem
{
  /**
   * The heat H(u), the integral of a density rho(u) over u. With H(u)_t in
   * place of rho u_t, no step can lose heat, even if it leaps over a narrow
   * peak of rho, as that of a latent heat.
   */
  class HeatContent
  {
  public:
    /// Whether rho depends on u, and on neither its gradient nor the time.
    static bool
    exists(const RegionalField &density);

    HeatContent(const RegionalField &density, const Mesh &mesh);

    /// Get ready for values of u in about this range.
    void
    cover(double low, double high);

    /// H(@p to) - H(@p from).
    Batch
    change(CellPoints points, Batch from, const Batch &to) const;

  private:
    void
    add_knots(double low, double high);

    /// Whether the `rule` is accurate from @p a to @p b.
    bool
    is_resolved(double a, double b) const;

    const RegionalField      &density;
    const std::vector<Signal> signals;
    const LineRule            rule = line_rule(4);

    /// Ascending values of u. Between two of them, rho is almost a polynomial.
    std::vector<double> knots;
  };
} // namespace HctVem
