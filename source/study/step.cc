#include "study/step.h"

#include <numeric>

#include "analysis/errors.h"
#include "analysis/estimator.h"
#include "analysis/fluxes.h"
#include "analysis/values.h"
#include "solver/condition_number.h"
#include "study/size_limits.h"

namespace HctVem
{
  Step::Step(const LocalMesh     &mesh,
             const Problem       &problem,
             const MethodOptions &options)
    : mesh(mesh)
    , problem(problem)
  {
    record.method = options;
    record.cells  = static_cast<std::size_t>(mesh.whole_size.cells);
    record.dofs =
      static_cast<std::size_t>(mesh.whole_size.n_unknowns(options.degree));
  }

  void
  Step::setup_system()
  {
    prefer_huge_pages_in_heap(static_cast<std::size_t>(
      bytes_needed(mesh.size(), record.method.degree)));
    record.method = resolve(record.method, mesh);
    method        = make_method(record.method, problem, mesh);
    system.emplace(mesh, problem, *method);
  }

  void
  Step::assemble_system()
  {
    system->assemble();
  }

  void
  Step::solve(const SolverOptions &options)
  {
    solution.emplace(system->solve(options));
    record.solver = solution->report;
    record.energy = solution->energy;
    check_finite();
  }

  void
  Step::compute_condition_number()
  {
    record.condition_number = condition_number(*system);
  }

  void
  Step::analyse()
  {
    system.reset();
    record.integral        = integral(*solution);
    record.source_integral = source_integral(*solution);

    const Fluxes fluxes     = compute_fluxes(*solution);
    record.flux_uncertainty = fluxes.uncertainty;
    for (const auto &[group, flux] : sum_by_group(fluxes.by_label, *solution))
      record.fluxes.emplace_back(group,
                                 fluxes.uncertainty <
                                     Fluxes::useless_uncertainty ?
                                   std::optional<double>(flux) :
                                   std::nullopt);

    point_note = find_flow_through_points(fluxes, *solution);

    if (problem.exact_solution.is_given())
      {
        const Norms norms = exact_errors(*solution);
        record.l2_error   = norms.l2;
        record.h1_error   = norms.h1;
      }
    if (problem.exact_solution.is_given() && problem.is_poisson())
      if (const auto norms = interpolant_errors(*solution))
        {
          record.l2_interpolant_error = norms->l2;
          record.h1_interpolant_error = norms->h1;
        }
    if (record.method.kind == MethodKind::hct)
      {
        indicators      = estimate_error(*solution);
        record.estimate = std::sqrt(mesh.communicator.sum(
          std::accumulate(indicators.begin(), indicators.end(), 0.)));
      }
    check_finite();
  }

  void
  Step::check_finite() const
  {
    double sum = record.energy + record.integral;
    for (const Measure &measure : measures)
      sum += (record.*measure.figure).value_or(0);
    mesh.communicator.together([&] {
      if (!std::isfinite(sum))
        fail("The solution or its norms overflow. Scale the data to more "
             "moderate numbers.");
    });
  }
} // namespace HctVem
