#pragma once

#include "method/method.h"

/// The terms of the bilinear form by quadrature on one triangle.
namespace HctVem
{
  /**
   * Add (K grad u, grad v). @p tensor is Pieces::pull_back() of K, and
   * @p gradients is [function][reference direction][point].
   */
  inline void
  add_diffusion(TensorBatch tensor,
                const Rule &rule,
                Batch       gradients,
                CellSystem &system)
  {
    const Index n = rule.weights.size();
    for (Batch &component : tensor)
      component.colwise() *= rule.weights.array();

    // With tensor = L L^T, the matrix holds the products of the L^T grad v.
    const Batch l_xx = tensor[0].sqrt(), l_yx = tensor[1] / l_xx,
                l_yy = (tensor[2] - l_yx.square()).max(0).sqrt();
    for (Index i = 0; i < system.size; ++i)
      {
        auto by_x = gradients.middleRows(2 * i * n, n),
             by_y = gradients.middleRows((2 * i + 1) * n, n);
        by_x      = l_xx * by_x + l_yx * by_y;
        by_y *= l_yy;
      }
    const LaneMatrix factor = as_matrix(gradients, system.size, 2 * n);
    Kernels::add_product(factor, factor, true, system.entries.data());
  }

  /// Add (c u, v). @p reaction is c times the area, and @p shapes is
  /// [function][point].
  inline void
  add_reaction(const BatchView &reaction,
               const Rule      &rule,
               const Batch     &shapes,
               CellSystem      &system)
  {
    const Index n       = rule.weights.size();
    const Batch weights = reaction.colwise() * rule.weights.array();
    Batch       weighted(shapes.rows(), n_lanes);
    for (Index i = 0; i < system.size; ++i)
      weighted.middleRows(i * n, n) = weights * shapes.middleRows(i * n, n);
    Kernels::add_product(as_matrix(shapes, system.size, n),
                         as_matrix(weighted, system.size, n),
                         true,
                         system.entries.data());
  }
} // namespace HctVem
