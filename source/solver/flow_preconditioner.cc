#include "solver/flow_preconditioner.h"

namespace HctVem
{
  FlowPreconditioner::FlowPreconditioner(const SkeletonMatrix &matrix,
                                         const CoarseSpace    *coarse,
                                         const Constraints    &constraints)
    : matrix(matrix)
    , coarse(coarse)
    , constraints(constraints)
    , coarse_constraints(coarse != nullptr ?
                           coarse->restrict_constraints(constraints) :
                           constraints)
    , factors(make_incomplete_factors(matrix, constraints))
    , residual(matrix.skeleton.partitioner)
    , update(residual)
  {
    SkeletonMatrix lowest = coarse != nullptr ? coarse->matrix : matrix;

    lowest.upwind();
    multigrid = make_multigrid(lowest, coarse_constraints, {});
    coarse_residual.reinit(lowest.skeleton.partitioner);
    correction.reinit(coarse_residual);
  }

  void
  FlowPreconditioner::update_residual(const DistributedVector &x,
                                      const DistributedVector &b) const
  {
    matrix.vmult(residual, x);
    residual.sadd(-1, 1, b);
    constraints.set_zero(residual);
  }

  void
  FlowPreconditioner::vmult(DistributedVector       &x,
                            const DistributedVector &b) const
  {
    factors(x.begin(), b.begin());
    update_residual(x, b);

    if (coarse != nullptr)
      coarse->restrict_residual(coarse_residual, residual);
    else
      coarse_residual = residual;
    coarse_constraints.set_zero(coarse_residual);
    multigrid(correction.begin(), coarse_residual.begin());
    coarse_constraints.set_zero(correction);
    if (coarse != nullptr)
      coarse->prolongate_and_add(x, correction);
    else
      x += correction;
    x.zero_out_ghost_values();
    constraints.set_zero(x);

    update_residual(x, b);
    factors(update.begin(), residual.begin());
    x += update;
  }
} // namespace HctVem
