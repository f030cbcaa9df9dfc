#pragma once

#include "analysis/source.h"
#include "system/transport_system.h"

namespace HctVem
{
  /// A steady problem with convection or nonlinear data, by Newton's method.
  class TransportAnalysis : public SourceAnalysis
  {
  public:
    using SourceAnalysis::SourceAnalysis;

    /// Each of Newton's steps does that.
    void
    assemble_system() override
    {
    }

  protected:
    /// Problem::initial_value, on the pieces.
    CellVectors
    initial_value() const;

    std::optional<TransportSystem> system;

  private:
    void
    create_system() override;

    void
    find_solutions(const SolverOptions &options, const Wishes &wishes) override;

    void
    release_system(const Wishes &wishes) override;
  };
} // namespace HctVem
