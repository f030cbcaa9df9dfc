#include "study/step.h"

#include <numeric>

#include "postprocess/errors.h"
#include "postprocess/fluxes.h"
#include "postprocess/values.h"
#include "spectrum/condition_number.h"
#include "study/resonance.h"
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
  Step::analyse(const bool surveys_data)
  {
    system.reset();
    if (surveys_data)
      unresolved = find_unresolved_data(solutions[0]);

    const bool has_estimator = record.method.kind == MethodKind::hct;
    indicators.assign(has_estimator ? mesh.cells.size() : 0, 0);
    for (const Solution &solution : solutions)
      {
        CellPass   pass(solution);
        const auto record_figures = eigenproblem ? nullptr : measure(pass);
        const auto estimate = has_estimator ? estimate_error(pass) : nullptr;
        pass.run();
        if (record_figures)
          record_figures();
        if (estimate)
          record_accuracy(estimate(), solution);
      }
    if (has_estimator)
      record.estimate = std::sqrt(sum_over_cells(indicators));
    check_finite();
  }

  double
  Step::sum_over_cells(const std::vector<double> &values) const
  {
    return mesh.communicator.sum(
      std::accumulate(values.begin(), values.end(), 0.));
  }

  void
  Step::record_accuracy(Estimate estimate, const Solution &solution)
  {
    std::transform(indicators.begin(),
                   indicators.end(),
                   estimate.indicators.begin(),
                   indicators.begin(),
                   std::plus<>());

    if (solution.eigenvalue)
      {
        // The energy of a mode's error is the error of its value. Where that
        // is near 0 because its terms cancel, they give the scale.
        const double scale = std::max(std::abs(*solution.eigenvalue),
                                      1e-4 * estimate.energies.whole);
        record.eigenvalue_estimates.push_back(
          estimate.error / (scale + estimate.energies.noise));
      }
    else
      {
        // The residuals show neither missed data nor a resonance.
        estimate.error += energy_of_point_load * unresolved.energy;
        if (estimate.can_resonate)
          estimate.error +=
            error_from_resonance(solution,
                                 record.method,
                                 estimate.share_of(estimate.energies.whole));
        record.error_of_variation = estimate.share_of_variation();
      }
    record.relative_estimate =
      std::max(estimate.share_of(estimate.energies.whole),
               record.relative_estimate.value_or(0));
  }

  Deferred<void>
  Step::measure(CellPass &pass)
  {
    const bool is_known   = problem.exact_solution.is_given();
    const auto of_u       = integral(pass);
    const auto of_source  = source_integral(pass);
    const auto all_fluxes = compute_fluxes(pass);
    const auto errors     = is_known ? exact_errors(pass) : nullptr;
    const auto distances =
      is_known && problem.is_poisson() && !mesh.has_curves ?
        interpolant_errors(pass) :
        nullptr;

    return [=, &solution = pass.solution] {
      record.integral        = of_u();
      record.source_integral = of_source();

      const Fluxes fluxes     = all_fluxes();
      record.flux_uncertainty = fluxes.uncertainty;
      for (const auto &[group, flux] : sum_by_group(fluxes.by_label, solution))
        record.fluxes.emplace_back(group,
                                   fluxes.uncertainty <
                                       Fluxes::useless_uncertainty ?
                                     std::optional<double>(flux) :
                                     std::nullopt);
      point_note = find_flow_through_points(fluxes, solution);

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
  Step::check_finite() const
  {
    double sum =
      std::accumulate(record.eigenvalues.begin(),
                      record.eigenvalues.end(),
                      record.energy.value_or(0) + record.integral.value_or(0) +
                        record.relative_estimate.value_or(0));
    for (const Measure &measure : measures)
      sum += (record.*measure.figure).value_or(0);
    mesh.communicator.together([&] {
      if (!std::isfinite(sum))
        fail("The solution or its norms overflow. Scale the data to more "
             "moderate numbers.");
    });
  }
} // namespace HctVem
