#pragma once

#include <optional>

#include "solver/cluster_smoother.h"
#include "solver/coarse_space.h"
#include "solver/multigrid.h"
#include "solver/smoother.h"

namespace HctVem
{
  /**
   * A coarse correction between two steps of a smoother. With unknowns on the
   * edges, the correction is this same preconditioner on the coarse space.
   * Without, it comes from the Multigrid.
   *
   * The smoother is Gauss-Seidel, or else incomplete factors: for a hard
   * problem, and for a matrix that is not symmetric, since Gauss-Seidel
   * diverges on strong convection.
   */
  class Preconditioner
  {
  public:
    /// Without unknowns on the edges, @p coarse is null. A positive @p
    /// drop_tolerance asks for IncompleteCholesky.
    Preconditioner(const SkeletonMatrix &matrix,
                   const CoarseSpace    *coarse,
                   Constraints           fixed,
                   double                drop_tolerance = 0);

    void
    vmult(DistributedVector &x, const DistributedVector &b) const;

  private:
    /// Add to @p x what the coarser levels make of the `residual`.
    void
    correct(DistributedVector &x) const;

    void
    update_residual(const DistributedVector &x,
                    const DistributedVector &b) const;

    const SkeletonMatrix    &matrix;
    const CoarseSpace *const coarse;
    const Constraints        constraints;
    const Constraints        coarse_constraints;

    /// One of the two is set.
    std::optional<Smoother> smoother;
    LinearMap               factors;

    /// The plane does without: there the coarse space moves short edges well
    /// enough.
    ClusterSmoother clusters;

    /// One of the two is set.
    std::unique_ptr<const Preconditioner> on_coarse_space;
    std::optional<Multigrid>              multigrid;

    mutable DistributedVector residual;
    mutable DistributedVector coarse_residual;
    mutable DistributedVector correction;
  };
} // namespace HctVem
