#pragma once

#include "method/integration.h"
#include "method/method.h"

namespace HctVem
{
  /// The stabilizer-free method that projects onto P_k plus harmonic
  /// polynomials.
  std::unique_ptr<Method>
  make_harmonic_method(const MethodOptions &options,
                       const Problem       &problem,
                       const LocalMesh     &mesh,
                       RuleChoice           choice);

  /**
   * The fewest extra degrees that leave only constants in the kernel of every
   * cell, or the number in @p options if that is enough.
   */
  unsigned int
  choose_extra_degrees(const MethodOptions &options, const LocalMesh &mesh);
} // namespace HctVem
