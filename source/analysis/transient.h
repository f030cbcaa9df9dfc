#pragma once

#include "analysis/transport.h"

namespace HctVem
{
  /// The course of u in time. Its solution and figures are those at the end.
  class TransientAnalysis : public TransportAnalysis
  {
  public:
    using TransportAnalysis::TransportAnalysis;

  private:
    void
    find_solutions(const SolverOptions &options, const Wishes &wishes) override;

    /// Add to the history. At the start, u is not the @p solution but the @p
    /// initial value, which need not meet the conditions.
    void
    add_moment(double                     time,
               Solution                  &solution,
               const Wishes              &wishes,
               std::optional<CellVectors> initial);
  };
} // namespace HctVem
