#include "analysis/analysis.h"

#include <numeric>

#include "analysis/modal.h"
#include "analysis/size_limits.h"
#include "analysis/steady.h"
#include "analysis/transient.h"
#include "base/memory.h"
#include "postprocess/stress_notes.h"

namespace HctVem
{
  std::unique_ptr<Analysis>
  make_analysis(const LocalMesh     &mesh,
                const Problem       &problem,
                const MethodOptions &options)
  {
    if (problem.n_eigenvalues > 0)
      return std::make_unique<ModalAnalysis>(mesh, problem, options);
    if (problem.is_transient())
      return std::make_unique<TransientAnalysis>(mesh, problem, options);
    if (!problem.is_plain())
      return std::make_unique<TransportAnalysis>(mesh, problem, options);
    return std::make_unique<SteadyAnalysis>(mesh, problem, options);
  }

  Analysis::Analysis(const LocalMesh     &mesh,
                     const Problem       &problem,
                     const MethodOptions &options)
    : mesh(mesh)
    , problem(problem)
  {
    problem.set_time(0);
    record.method = options;
    record.cells  = static_cast<std::size_t>(mesh.whole_size.cells);
    record.dofs =
      problem.components.size() *
      static_cast<std::size_t>(mesh.whole_size.n_unknowns(options.degree));
  }

  void
  Analysis::setup_system()
  {
    prefer_huge_pages_in_heap(static_cast<std::size_t>(bytes_needed(
      mesh.size(), record.method.degree, problem.equation->n_components)));
    record.method = resolve(record.method, mesh);
    method        = make_method(record.method, problem, mesh);
    create_system();
  }

  void
  Analysis::solve(const SolverOptions &options, const Wishes &wishes)
  {
    find_solutions(options, wishes);
    record.solver = first_solution->report;
    check_finite();
  }

  void
  Analysis::postprocess(const Wishes &wishes)
  {
    release_system(wishes);
    if (const auto note = problem.equation->has_dilatation() ?
                            find_locking(*first_solution) :
                            std::nullopt)
      notes.push_back(*note);
    if (wishes.surveys_data)
      unresolved = find_unresolved_data(*first_solution);
    if (unresolved.note)
      final_notes.push_back(*unresolved.note);

    const bool has_estimator = record.method.kind().is_galerkin;
    indicators.assign(has_estimator ? mesh.cells.size() : 0, 0);
    solutions().for_each([&](std::size_t, const Solution &each) {
      CellPass   pass(each);
      const auto record_figures = measure(pass, wishes);
      const auto deferred = has_estimator ? estimate_error(pass) : nullptr;
      pass.run();
      record_figures();
      if (!has_estimator)
        return;

      Estimate estimate = deferred();
      assess(estimate, each);
      for (std::size_t c = 0; c < indicators.size(); ++c)
        indicators[c] += estimate.indicators[c];
      record.relative_estimate =
        std::max(estimate.share_of(estimate.energies.whole),
                 record.relative_estimate.value_or(0));
    });
    if (has_estimator)
      record.estimate = std::sqrt(sum_over_cells(indicators));
    check_finite();
  }

  double
  Analysis::sum_over_cells(const std::vector<double> &values) const
  {
    return mesh.communicator.sum(
      std::accumulate(values.begin(), values.end(), 0.));
  }

  void
  Analysis::check_finite() const
  {
    double sum = std::accumulate(record.eigenvalues.begin(),
                                 record.eigenvalues.end(),
                                 record.energy.value_or(0) +
                                   record.relative_estimate.value_or(0));
    sum = std::accumulate(record.integral.begin(), record.integral.end(), sum);
    sum += record.largest_von_mises.value_or(Peak()).value;
    for (const Measure &measure : measures)
      sum += (record.*measure.figure).value_or(0);
    mesh.communicator.together([&] {
      if (!std::isfinite(sum))
        fail("The solution or its norms overflow. Scale the data to more "
             "moderate numbers.");
    });
  }
} // namespace HctVem
