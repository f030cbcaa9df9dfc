#include "analysis/source.h"

#include "analysis/resonance.h"
#include "postprocess/errors.h"
#include "postprocess/fluxes.h"
#include "postprocess/stress_notes.h"
#include "postprocess/values.h"
#include "problem/elasticity.h"

namespace HctVem
{
  Deferred<void>
  SourceAnalysis::measure(CellPass &pass, const Wishes &wishes)
  {
    const bool is_known  = problem.components[0].exact_solution.is_given();
    const auto of_u      = integral(pass);
    const auto of_source = source_integral(pass);
    const auto energy = problem.is_plain() ? nullptr : transport_energy(pass);
    const auto all_fluxes = compute_fluxes(pass);
    const auto errors     = is_known ? exact_errors(pass) : nullptr;
    const auto distances =
      is_known && problem.is_poisson() && !mesh.has_curves ?
        interpolant_errors(pass) :
        nullptr;

    const auto peak =
      Elasticity::is(*problem.equation) ? largest_von_mises(pass) : nullptr;

    return [=, &wishes, &solution = pass.solution] {
      if (peak)
        {
          record.largest_von_mises = peak();
          record.stresses =
            probe_stresses(solution, wishes.probes, wishes.probe_cells);
        }
      record.probes = probe_values(solution, wishes.probes, wishes.probe_cells);
      record.energy = energy ? energy() : solution.energy;
      record.integral        = of_u();
      record.source_integral = of_source();

      const Fluxes fluxes     = all_fluxes();
      record.flux_uncertainty = fluxes.uncertainty;
      record.fluxes           = sum_by_group(fluxes, solution);
      if (const auto note = find_flow_through_points(fluxes, solution))
        notes.push_back(*note);

      if (errors)
        {
          const Norms norms = errors();
          record.l2_error   = norms.l2;
          record.h1_error   = norms.h1;
        }
      if (const auto norms = distances ? distances() : std::nullopt)
        {
          record.l2_interpolant_error = norms->l2;
          record.h1_interpolant_error = norms->h1;
        }
    };
  }

  void
  SourceAnalysis::assess(Estimate &estimate, const Solution &solution)
  {
    // The residuals show neither missed data nor a resonance.
    estimate.error += energy_of_point_load * unresolved.energy;
    if (estimate.can_resonate && problem.is_plain())
      estimate.error += error_from_resonance(
        solution, record.method, estimate.share_of(estimate.energies.whole));
    record.error_of_variation = estimate.share_of_variation();

    // A stress that is mere noise has no cause.
    if (record.largest_von_mises &&
        estimate.share_of(estimate.energies.whole) > 1e-7)
      if (const auto note = find_singular_stress(
            solution, *record.largest_von_mises, estimate.indicators))
        final_notes.push_back(*note);
  }
} // namespace HctVem
