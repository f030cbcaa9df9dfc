#include "analysis/steady.h"

#include "spectrum/condition_number.h"

namespace HctVem
{
  void
  SteadyAnalysis::create_system()
  {
    system.emplace(mesh, problem, *method);
  }

  void
  SteadyAnalysis::assemble_system()
  {
    system->assemble();
  }

  void
  SteadyAnalysis::find_solutions(const SolverOptions &options, const Wishes &)
  {
    first_solution.emplace(system->solve(options));
    record.energy = first_solution->energy;
  }

  void
  SteadyAnalysis::release_system(const Wishes &wishes)
  {
    if (wishes.condition_number)
      record.condition_number = condition_number(*system);
    system.reset();
  }

} // namespace HctVem
