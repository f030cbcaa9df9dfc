#pragma once

#include "analysis/analysis.h"
#include "spectrum/eigenproblem.h"

namespace HctVem
{
  /// The lowest eigenvalues, with a solution for each mode.
  class ModalAnalysis : public Analysis
  {
  public:
    using Analysis::Analysis;

    Solutions
    solutions() const override;

    void
    assemble_system() override;

  private:
    void
    create_system() override;

    void
    find_solutions(const SolverOptions &options, const Wishes &wishes) override;

    Deferred<void>
    measure(CellPass &pass, const Wishes &wishes) override;

    void
    assess(Estimate &estimate, const Solution &mode) override;

    std::optional<Eigenproblem> eigenproblem;

    /// They are the first modes.
    std::size_t n_rigid_motions = 0;
  };
} // namespace HctVem
