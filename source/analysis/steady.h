#pragma once

#include "analysis/analysis.h"
#include "system/skeleton_system.h"

namespace HctVem
{
  /// The one solution of a problem with sources.
  class SteadyAnalysis : public Analysis
  {
  public:
    using Analysis::Analysis;

    unsigned int
    n_solutions() const override
    {
      return 1;
    }

    void
    assemble_system() override;

    /// Until postprocess().
    std::optional<SkeletonSystem> system;

  private:
    void
    create_system() override;

    void
    find_solutions(const SolverOptions &options) override;

    Deferred<void>
    measure(CellPass &pass, const Wishes &wishes) override;

    void
    assess(Estimate &estimate, const Solution &solution) override;

    void
    release_system(const Wishes &wishes) override;
  };
} // namespace HctVem
