#pragma once

#include "problem/equation.h"

namespace HctVem
{
  /// F = K grad u for each component. @p k has the components of a TensorBatch,
  /// or none for K = 0.
  std::shared_ptr<const Equation>
  make_diffusion(const std::vector<RegionalField> &k,
                 unsigned int                      n_components = 1);
} // namespace HctVem
