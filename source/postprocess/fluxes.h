#pragma once

#include "base/notes.h"
#include "postprocess/cell_pass.h"

namespace HctVem
{
  /// Integrals of F . n over the boundary, and what enters through inner
  /// faces.
  struct Fluxes
  {
    std::vector<Quantity> by_label;

    /**
     * What round-off and the solver leave open, as a share of the magnitudes of
     * all fluxes and sources. It is large where a huge K or alpha multiplies a
     * tiny difference in u.
     */
    double uncertainty = 0;

    /// Of all fluxes and sources.
    double magnitude = 0;

    /// From here on, the fluxes are not worth reporting.
    static constexpr double useless_uncertainty = 0.01;
  };

  /**
   * On Dirichlet sides the flux is what is left of the discrete equations, so
   * that all fluxes balance the source on any mesh.
   */
  Deferred<Fluxes>
  compute_fluxes(CellPass &pass);

  /// The sums by group, with the groups' titles: first of faces, then of those
  /// in no group, then of points. Inner faces and points count only with a
  /// condition. Sums that are too uncertain are empty.
  std::vector<std::pair<std::string, Quantity>>
  sum_by_group(const Fluxes &all, const Solution &solution);

  /// The note on a fixed value at a point through which something flows.
  std::optional<Note>
  find_flow_through_points(const Fluxes &fluxes, const Solution &solution);
} // namespace HctVem
