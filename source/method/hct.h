#pragma once

#include "method/integration.h"
#include "method/method.h"

namespace HctVem
{
  Unknowns
  hct_unknowns(const MethodOptions &options, unsigned int dim);

  /// The conforming Galerkin method on the space V(K), on any cell. It leaves
  /// the straight simplices to @p shortcut, if there is one.
  std::unique_ptr<Method>
  make_hct_method(const MethodOptions    &options,
                  const Problem          &problem,
                  RuleChoice              choice,
                  std::unique_ptr<Method> shortcut);

  /// The same method on simplices alone, from SimplexSpace's tables. At degree
  /// 1 its functions are linear, so a simplex may stay in one piece. Curved
  /// triangles need the split, and then all of the mesh get it.
  std::unique_ptr<Method>
  make_simplex_shortcut(const MethodOptions &options,
                        const Problem       &problem,
                        RuleChoice           choice,
                        bool                 splits_simplices = true);
} // namespace HctVem
