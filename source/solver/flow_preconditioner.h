#pragma once

#include "solver/coarse_space.h"
#include "solver/trilinos.h"

namespace HctVem
{
  /**
   * For a matrix that is not symmetric. Gauss-Seidel diverges on strong
   * convection, so incomplete factors smooth here. Diffusion needs a coarse
   * correction too. That comes from multigrid on the space of degree 1, whose
   * matrix is upwinded so that ML's own sweeps converge.
   */
  class FlowPreconditioner
  {
  public:
    /// Without unknowns on the edges, @p coarse is null.
    FlowPreconditioner(const SkeletonMatrix &matrix,
                       const CoarseSpace    *coarse,
                       const Constraints    &constraints);

    void
    vmult(DistributedVector &x, const DistributedVector &b) const;

  private:
    void
    update_residual(const DistributedVector &x,
                    const DistributedVector &b) const;

    const SkeletonMatrix    &matrix;
    const CoarseSpace *const coarse;
    const Constraints       &constraints;
    const Constraints        coarse_constraints;
    const LinearMap          factors;
    LinearMap                multigrid;

    mutable DistributedVector residual;
    mutable DistributedVector update;
    mutable DistributedVector coarse_residual;
    mutable DistributedVector correction;
  };
} // namespace HctVem
