#pragma once

#include <deal.II/base/quadrature.h>

namespace HctVem
{
  /**
   * A quadrature rule on the reference triangle that consists of one rule on
   * each of the three pieces of the Hsieh-Clough-Tocher split.
   *
   * The shape functions of FE_HCTVirtual have kinks between the pieces, which a
   * rule for the whole triangle does not integrate. For degree k,
   * `QHCT<2>(k + 1)` gives the exact mass and stiffness matrices.
   */
  template <int dim>
  class QHCT : public dealii::Quadrature<dim>
  {
    static_assert(dim == 2, "QHCT exists for triangles only.");

  public:
    /// A rule that is exact to degree 2n - 1 on each piece, for any n >= 1.
    explicit QHCT(unsigned int n);
  };
} // namespace HctVem
