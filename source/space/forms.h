#pragma once

#include "base/tensors.h"
#include "space/rules.h"

/// The terms of a bilinear form by quadrature on one simplex.
namespace HctVem
{
  /**
   * Add (K grad u, grad v) to the packed @p matrix. @p tensor is
   * Pieces::pull_back() of K, and @p gradients is [function][reference
   * direction][point].
   */
  void
  add_diffusion(TensorBatch tensor,
                const Rule &rule,
                Batch       gradients,
                Batch      &matrix);

  /// Add (c u, v). @p reaction is c times the measure, and @p shapes is
  /// [function][point].
  void
  add_reaction(const BatchView &reaction,
               const Rule      &rule,
               const Batch     &shapes,
               Batch           &matrix);
} // namespace HctVem
