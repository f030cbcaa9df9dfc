#include "study/step.h"

#include <numeric>

#include "analysis/errors.h"
#include "analysis/estimator.h"
#include "analysis/fluxes.h"
#include "analysis/values.h"
#include "solver/spectrum.h"
#include "study/size_limits.h"

namespace HctVem
{
  Step::Step(const LocalMesh     &mesh,
             const Problem       &problem,
             const MethodOptions &options,
             const SolverOptions &solver,
             const bool           wants_condition_number)
    : mesh(mesh)
    , problem(problem)
  {
    record.cells = static_cast<std::size_t>(mesh.whole_size.cells);
    record.dofs =
      static_cast<std::size_t>(mesh.whole_size.n_unknowns(options.degree));
    Stopwatch watch;

    prefer_huge_pages_in_heap(
      mesh.mesh.cells.size() *
      static_cast<std::size_t>(bytes_per_cell(options.degree)));
    record.method = resolve(options, mesh);
    method        = make_method(record.method, problem, mesh);
    SkeletonSystem system(mesh, problem, *method);
    record.seconds.setup = watch.lap();

    system.assemble();
    record.seconds.assemble = watch.lap();

    solution             = system.solve(solver);
    record.seconds.solve = watch.lap();
    record.solver        = solution.report;
    record.energy        = solution.energy;
    check_finite();

    if (wants_condition_number)
      record.condition_number = condition_number(system);
    record.seconds.analyse = watch.lap();
  }

  void
  Step::analyse(const std::vector<std::vector<Location>> &probes)
  {
    Stopwatch watch;
    record.integral = integral(solved());
    record.probes   = probe_values(solved(), probes);

    const Fluxes fluxes     = compute_fluxes(solved());
    record.flux_uncertainty = fluxes.uncertainty;
    for (const auto &[group, flux] :
         sum_by_group(fluxes.by_label, mesh.mesh.boundaries))
      record.fluxes.emplace_back(
        group,
        fluxes.uncertainty < Fluxes::useless_uncertainty ? Figure(flux) :
                                                           std::nullopt);

    if (problem.exact_solution.is_given())
      {
        const Norms norms = exact_errors(solved());
        record.l2_error   = norms.l2;
        record.h1_error   = norms.h1;
      }
    if (problem.exact_solution.is_given() && problem.is_poisson())
      if (const auto norms = interpolant_errors(solved()))
        {
          record.l2_interpolant_error = norms->l2;
          record.h1_interpolant_error = norms->h1;
        }
    if (record.method.kind == MethodKind::hct)
      {
        indicators      = estimate_error(solved());
        record.estimate = std::sqrt(mesh.communicator.sum(
          std::accumulate(indicators.begin(), indicators.end(), 0.)));
      }
    check_finite();
    record.seconds.analyse += watch.lap();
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
