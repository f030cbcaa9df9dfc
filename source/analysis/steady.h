#pragma once

#include "analysis/source.h"
#include "system/skeleton_system.h"

namespace HctVem
{
  /// A plain problem with sources, by one linear solve.
  class SteadyAnalysis : public SourceAnalysis
  {
  public:
    using SourceAnalysis::SourceAnalysis;

    void
    assemble_system() override;

    /// Until postprocess().
    std::optional<SkeletonSystem> system;

  private:
    void
    create_system() override;

    void
    find_solutions(const SolverOptions &options, const Wishes &wishes) override;

    void
    release_system(const Wishes &wishes) override;
  };
} // namespace HctVem
