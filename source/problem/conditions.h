#pragma once

#include "mesh/plane/periodic.h"
#include "problem/expression.h"
#include "problem/problem_text.h"

namespace HctVem
{
  /// Set the conditions and the point terms in @p data, whose exact solution
  /// is known by now.
  void
  parse_conditions(const FieldReader &reader, ComponentData &data);

  std::vector<PeriodicPair>
  parse_periodic_pairs(const ProblemText &text, const Labels &boundaries);
} // namespace HctVem
