#include "analysis/transport.h"

#include "system/newton.h"

namespace HctVem
{
  void
  TransportAnalysis::create_system()
  {
    system.emplace(mesh, problem, *method, record.method);
  }

  CellVectors
  TransportAnalysis::initial_value() const
  {
    return project_on_pieces(mesh, *method, [&](const CellPoints &points) {
      return problem.initial_value.values(points);
    });
  }

  void
  TransportAnalysis::find_solutions(const SolverOptions &options,
                                    const Wishes        &wishes)
  {
    Newton newton(*system, options);
    Stage  start{system->vectors.zero()};
    if (wishes.guess)
      start.base =
        system->project(project_on_pieces(mesh, *method, wishes.guess));

    // The last mesh's solution may be out of the data's range at the new
    // points.
    if (problem.is_nonlinear() && (!wishes.guess || !newton.is_valid(start)))
      start.base = system->project(initial_value());

    first_solution.emplace(newton.solve_steady(std::move(start)));
    record.newton_steps = newton.n_steps;
  }

  void
  TransportAnalysis::release_system(const Wishes &)
  {
    system.reset();
  }
} // namespace HctVem
