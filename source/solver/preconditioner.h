#pragma once

#include "solver/cluster_smoother.h"
#include "solver/coarse_space.h"
#include "solver/smoother.h"
#include "solver/trilinos.h"

namespace HctVem
{
  /**
   * A correction between two sweeps of the smoother. With unknowns on the
   * edges, the correction is this same preconditioner on the coarse space.
   * Without, it comes from ML's coarser levels.
   */
  class Preconditioner
  {
  public:
    /// Without unknowns on the edges, @p coarse is null.
    Preconditioner(const SkeletonMatrix &matrix,
                   const CoarseSpace    *coarse,
                   Constraints           fixed);

    void
    vmult(DistributedVector &x, const DistributedVector &b) const;

  private:
    void
    correct_on_coarse_space(DistributedVector &x) const;

    void
    correct_by_multigrid(DistributedVector &x) const;

    const CoarseSpace *const coarse;
    const Constraints        constraints;
    const Smoother           smoother;
    /// The plane does without: there the coarse space moves short edges well
    /// enough.
    const ClusterSmoother clusters;

    /// One of the two is set.
    std::unique_ptr<const Preconditioner> on_coarse_space;
    LinearMap                             multigrid;

    /// See merge_short_edges().
    std::vector<unsigned int> stand_ins;

    mutable DistributedVector residual;
    mutable DistributedVector coarse_residual;
    mutable DistributedVector correction;
  };
} // namespace HctVem
