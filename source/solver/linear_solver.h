#pragma once

#include "solver/options.h"
#include "solver/preconditioner.h"

namespace HctVem
{
  struct LinearSystem
  {
    /// The product with the rows of the free unknowns.
    void
    vmult(DistributedVector &y, const DistributedVector &x) const;

    void
    compute_residual(DistributedVector       &residual,
                     const DistributedVector &x) const;

    const SkeletonMatrix    &matrix;
    const CoarseSpace       *coarse;
    const Constraints       &constraints;
    const DistributedVector &load;
    bool                     may_be_indefinite;
  };

  /**
   * Solve for the free entries of @p x, which comes with the fixed ones. Throws
   * rather than return a solution that has not converged.
   */
  SolverReport
  solve_linear_system(const LinearSystem  &system,
                      const SolverOptions &options,
                      DistributedVector   &x);
} // namespace HctVem
