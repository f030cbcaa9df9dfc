#include <hct_vem/element/quadrature.h>

#include "plugin/element/cell_adapter.h"

namespace HctVem
{
  template <int dim>
  QHCT<dim>::QHCT(const unsigned int n)
  {
    AssertThrow(n >= 1, dealii::ExcMessage("QHCT(n) needs n >= 1."));
    dealii::Quadrature<dim>::operator=(to_quadrature<dim>(
      composite_rule(simplex_pieces(dim), simplex_rule(dim, 2 * n - 1))));
  }

  template class QHCT<2>;
  template class QHCT<3>;
} // namespace HctVem
