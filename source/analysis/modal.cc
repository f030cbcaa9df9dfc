#include "analysis/modal.h"

#include "postprocess/values.h"
#include "system/loose_parts.h"

namespace HctVem
{
  void
  ModalAnalysis::create_system()
  {
    eigenproblem.emplace(mesh, problem, record.method, *method);
  }

  void
  ModalAnalysis::assemble_system()
  {
    eigenproblem->assemble();
  }

  void
  ModalAnalysis::find_solutions(const SolverOptions &options, const Wishes &)
  {
    record.eigenvalues = eigenproblem->solve(options);
    first_solution.emplace(eigenproblem->mode(0));
    if (problem.components.size() == 1)
      return;

    for (const LoosePart &part :
         find_loose_parts(mesh,
                          problem,
                          {*first_solution->layout, method->unknowns, problem},
                          record.method.degree))
      n_rigid_motions += part.n_motions;

    // Round-off can put a rigid motion below 0.
    for (const double value : record.eigenvalues)
      record.frequencies.push_back(std::sqrt(std::max(value, 0.)) / (2 * M_PI));
  }

  Solutions
  ModalAnalysis::solutions() const
  {
    return {
      *first_solution, record.eigenvalues.size(), [this](const std::size_t i) {
        return eigenproblem->mode(static_cast<Index>(i));
      }};
  }

  Deferred<void>
  ModalAnalysis::measure(CellPass &pass, const Wishes &wishes)
  {
    return [&] {
      record.mode_probes.push_back(
        probe_values(pass.solution, wishes.probes, wishes.probe_cells));
    };
  }

  void
  ModalAnalysis::assess(Estimate &estimate, const Solution &mode)
  {
    // A rigid motion has no energy that an error could be compared with.
    if (record.eigenvalue_estimates.size() < n_rigid_motions &&
        !estimate.can_resonate)
      {
        estimate.error = 0;
        std::fill(estimate.indicators.begin(), estimate.indicators.end(), 0);
      }

    // The energy of a mode's error is the error of its value. Where that is
    // near 0 because its terms cancel, they give the scale.
    const double scale =
      std::max(std::abs(*mode.eigenvalue), 1e-4 * estimate.energies.whole);
    record.eigenvalue_estimates.push_back(estimate.error /
                                          (scale + estimate.energies.noise));
  }
} // namespace HctVem
