#pragma once

#include <deal.II/base/quadrature.h>

namespace HctVem
{
  /**
   * A quadrature rule on the reference triangle or tetrahedron that consists of
   * one rule on each of the dim + 1 pieces of its split at the barycentre.
   *
   * The shape functions of FE_HCTVirtual have kinks between the pieces, which a
   * rule for the whole cell does not integrate. For degree k,
   * `QHCT<dim>(k + 1)` gives the exact mass and stiffness matrices.
   */
  template <int dim>
  class QHCT : public dealii::Quadrature<dim>
  {
    static_assert(dim == 2 || dim == 3,
                  "QHCT is for triangles and tetrahedra.");

  public:
    /// A rule that is exact to degree 2n - 1 on each piece, for any n >= 1.
    explicit QHCT(unsigned int n);
  };
} // namespace HctVem
