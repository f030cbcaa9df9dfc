#include "solver/preconditioner.h"

namespace HctVem
{
  Preconditioner::Preconditioner(const SkeletonMatrix &matrix,
                                 const CoarseSpace    *coarse,
                                 Constraints           fixed,
                                 const double          drop_tolerance)
    : matrix(matrix)
    , coarse(coarse)
    , constraints(std::move(fixed))
    , coarse_constraints(coarse != nullptr ?
                           coarse->restrict_constraints(constraints) :
                           constraints)
    , residual(matrix.skeleton.partitioner)
  {
    if (coarse != nullptr)
      {
        coarse_residual.reinit(coarse->skeleton.partitioner);
        correction.reinit(coarse_residual);
      }

    if (!matrix.is_symmetric)
      {
        // Upwinding makes ML's own sweeps converge.
        SkeletonMatrix lowest = coarse != nullptr ? coarse->matrix : matrix;
        lowest.upwind();
        multigrid.emplace(lowest, coarse_constraints);
      }
    else if (coarse != nullptr)
      on_coarse_space = std::make_unique<Preconditioner>(
        coarse->matrix, nullptr, coarse_constraints, drop_tolerance);
    else
      multigrid.emplace(matrix, constraints);

    if (!matrix.is_symmetric)
      factors = make_incomplete_lu(matrix, constraints);
    else if (drop_tolerance > 0)
      factors = make_incomplete_cholesky(matrix, constraints, drop_tolerance);
    else
      smoother.emplace(matrix, constraints);
    if (smoother && matrix.skeleton.topology.mesh.dim == 3)
      clusters = ClusterSmoother(matrix, constraints);
  }

  void
  Preconditioner::vmult(DistributedVector &x, const DistributedVector &b) const
  {
    if (smoother)
      {
        smoother->forward(x, b, residual);
        clusters.forward(x, residual);
        correct(x);
        clusters.backward(x, b);
        smoother->backward(x, b, residual);
        return;
      }

    factors(x.begin(), b.begin());
    update_residual(x, b);
    correct(x);
    update_residual(x, b);
    factors(residual.begin(), residual.begin());
    x += residual;
    constraints.set_zero(x);
  }

  void
  Preconditioner::update_residual(const DistributedVector &x,
                                  const DistributedVector &b) const
  {
    matrix.vmult(residual, x);
    residual.sadd(-1, 1, b);
    constraints.set_zero(residual);
  }

  void
  Preconditioner::correct(DistributedVector &x) const
  {
    // On a curved wall, the coarse functions slide only at the vertices.
    constraints.set_zero(residual, true);
    if (coarse == nullptr)
      multigrid->correct(x, residual);
    else
      {
        coarse->restrict_residual(coarse_residual, residual);
        coarse_constraints.set_zero(coarse_residual);
        if (on_coarse_space)
          on_coarse_space->vmult(correction, coarse_residual);
        else
          {
            correction = 0;
            multigrid->correct(correction, coarse_residual);
            coarse_constraints.set_zero(correction);
          }
        coarse->prolongate_and_add(x, correction);
      }
    constraints.set_zero(x, true);
  }
} // namespace HctVem
