#include "space/forms.h"

namespace HctVem
{
  void
  add_diffusion(TensorBatch tensor,
                const Rule &rule,
                Batch       gradients,
                Batch      &matrix)
  {
    const Index dim = tensor.size() == 3 ? 2 : 3, n = rule.weights.size(),
                size = gradients.rows() / (dim * n);

    // With tensor = L L^T, the matrix holds the products of the L^T grad v.
    for (Index a = 0; a < dim; ++a)
      for (Index b = 0; b <= a; ++b)
        {
          Batch &entry = tensor[packed(a, b)];
          entry.colwise() *= rule.weights.array();
          for (Index c = 0; c < b; ++c)
            entry -= tensor[packed(a, c)] * tensor[packed(b, c)];
          if (a == b)
            entry = entry.max(0).sqrt();
          else
            entry = (tensor[packed(b, b)] > 0)
                      .select(entry / tensor[packed(b, b)], 0);
        }

    for (Index i = 0; i < size; ++i)
      for (Index a = 0; a < dim; ++a)
        {
          auto own = gradients.middleRows((dim * i + a) * n, n);
          own *= tensor[packed(a, a)];
          for (Index b = a + 1; b < dim; ++b)
            own +=
              tensor[packed(b, a)] * gradients.middleRows((dim * i + b) * n, n);
        }

    const LaneMatrix factor = as_matrix(gradients, size, dim * n);
    Kernels::add_product(factor, factor, true, matrix.data());
  }

  void
  add_reaction(const BatchView &reaction,
               const Rule      &rule,
               const Batch     &shapes,
               Batch           &matrix)
  {
    const Index n = rule.weights.size(), size = shapes.rows() / n;
    const Batch weights = reaction.colwise() * rule.weights.array();
    Batch       weighted(shapes.rows(), n_lanes);
    for (Index i = 0; i < size; ++i)
      weighted.middleRows(i * n, n) = weights * shapes.middleRows(i * n, n);
    Kernels::add_product(as_matrix(shapes, size, n),
                         as_matrix(weighted, size, n),
                         true,
                         matrix.data());
  }
} // namespace HctVem
