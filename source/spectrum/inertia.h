#pragma once

#include "method/method.h"

namespace HctVem
{
  /**
   * How many eigenvalues of A u = lambda M u lie below @p bound. That is the
   * number of negative pivots of A - bound M, by Sylvester's law of inertia:
   * those that condensation meets in the cells, and those of the skeleton.
   * @p mass is the method for Problem::mass().
   */
  Index
  count_eigenvalues_below(double           bound,
                          const LocalMesh &mesh,
                          const Problem   &problem,
                          const Method    &method,
                          const Method    &mass);
} // namespace HctVem
