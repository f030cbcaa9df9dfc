#pragma once

#include "method/integration.h"
#include "method/method.h"

namespace HctVem
{
  /// The standard virtual element method, with S = H^alpha sum_i F_i(u - Pi u)
  /// F_i(v - Pi v).
  std::unique_ptr<Method>
  make_stabilized_method(const MethodOptions &options,
                         const Problem       &problem,
                         const LocalMesh     &mesh,
                         RuleChoice           choice);
} // namespace HctVem
