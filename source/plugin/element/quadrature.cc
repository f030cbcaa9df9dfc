#include <hct_vem/element/quadrature.h>

#include "space/rules.h"

namespace HctVem
{
  template <int dim>
  QHCT<dim>::QHCT(const unsigned int n)
  {
    AssertThrow(n >= 1, dealii::ExcMessage("QHCT(n) needs n >= 1."));

    const Rule rule =
      composite_rule(simplex_pieces(2), simplex_rule(2, 2 * n - 1));
    for (Index q = 0; q < rule.weights.size(); ++q)
      {
        this->quadrature_points.emplace_back(rule.points[q].x,
                                             rule.points[q].y);
        this->weights.push_back(rule.weights[q] *
                                reference_simplex(2).measure());
      }
  }

  template class QHCT<2>;
} // namespace HctVem
