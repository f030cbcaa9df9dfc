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
    if (problem.n_eigenvalues > 0)
      eigenproblem.emplace(mesh, problem, record.method, *method);
    else
      system.emplace(mesh, problem, *method);
  }

  void
  Step::assemble_system()
  {
    if (eigenproblem)
      eigenproblem->assemble();
    else
      system->assemble();
  }

  void
  Step::solve(const SolverOptions &options)
  {
    if (eigenproblem)
      {
        solutions = eigenproblem->solve(options);
        for (const Solution &mode : solutions)
          record.eigenvalues.push_back(*mode.eigenvalue);
      }
    else
      {
        solutions.push_back(system->solve(options));
        record.energy = solutions[0].energy;
      }
    record.solver = solutions[0].report;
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
    if (!eigenproblem)
      measure(solutions[0]);
    if (record.method.kind == MethodKind::hct)
      {
        indicators = estimate_error(solutions[0]);
        for (std::size_t i = 1; i < solutions.size(); ++i)
          {
            const std::vector<double> more = estimate_error(solutions[i]);
            std::transform(more.begin(),
                           more.end(),
                           indicators.begin(),
                           indicators.begin(),
                           std::plus<>());
          }
        record.estimate = std::sqrt(mesh.communicator.sum(
          std::accumulate(indicators.begin(), indicators.end(), 0.)));
      }
    check_finite();
  }

  void
  Step::measure(const Solution &solution)
  {
    record.integral        = integral(solution);
    record.source_integral = source_integral(solution);

    const Fluxes fluxes     = compute_fluxes(solution);
    record.flux_uncertainty = fluxes.uncertainty;
    for (const auto &[group, flux] : sum_by_group(fluxes.by_label, solution))
      record.fluxes.emplace_back(group,
                                 fluxes.uncertainty <
                                     Fluxes::useless_uncertainty ?
                                   std::optional<double>(flux) :
                                   std::nullopt);

    point_note = find_flow_through_points(fluxes, solution);

    if (problem.exact_solution.is_given())
      {
        const Norms norms = exact_errors(solution);
        record.l2_error   = norms.l2;
        record.h1_error   = norms.h1;
      }
    if (problem.exact_solution.is_given() && problem.is_poisson())
      if (const auto norms = interpolant_errors(solution))
        {
          record.l2_interpolant_error = norms->l2;
          record.h1_interpolant_error = norms->h1;
        }
  }

  void
  Step::check_finite() const
  {
    double sum =
      std::accumulate(record.eigenvalues.begin(),
                      record.eigenvalues.end(),
                      record.energy.value_or(0) + record.integral.value_or(0));
    for (const Measure &measure : measures)
      sum += (record.*measure.figure).value_or(0);
    mesh.communicator.together([&] {
      if (!std::isfinite(sum))
        fail("The solution or its norms overflow. Scale the data to more "
             "moderate numbers.");
    });
  }
} // namespace HctVem
