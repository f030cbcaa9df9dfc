#pragma once

#include "method/method.h"

namespace HctVem
{
  Unknowns
  hct_unknowns(const MethodOptions &options);

  /// The conforming Galerkin method on the space V(K).
  std::unique_ptr<Method>
  make_hct_method(const MethodOptions &options,
                  const Problem       &problem,
                  const LocalMesh     &mesh);
} // namespace HctVem
