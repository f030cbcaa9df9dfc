#pragma once

#include "analysis/analysis.h"

namespace HctVem
{
  /// The figures of a problem with sources, which has one solution in the end.
  class SourceAnalysis : public Analysis
  {
  public:
    using Analysis::Analysis;

  private:
    Deferred<void>
    measure(CellPass &pass, const Wishes &wishes) override;

    void
    assess(Estimate &estimate, const Solution &solution) override;
  };
} // namespace HctVem
