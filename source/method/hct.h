#pragma once

#include "method/method.h"

namespace HctVem
{
  /// The conforming Galerkin method on LocalSpace.
  std::unique_ptr<Method>
  make_hct_method(const MethodOptions &options,
                  const Problem       &problem,
                  const LocalMesh     &mesh);
} // namespace HctVem
