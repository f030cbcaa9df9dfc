#pragma once

#include <chrono>

#include "analysis/sampler.h"
#include "mesh/locate.h"
#include "output/results.h"

namespace HctVem
{
  class Stopwatch
  {
  public:
    /// The seconds since the last call, or since the start.
    double
    lap()
    {
      const auto before =
        std::exchange(start, std::chrono::steady_clock::now());
      return std::chrono::duration<double>(start - before).count();
    }

  private:
    std::chrono::steady_clock::time_point start =
      std::chrono::steady_clock::now();
  };

  /// One solve on one mesh.
  class Step
  {
  public:
    /// Set up, assemble and solve.
    Step(const LocalMesh     &mesh,
         const Problem       &problem,
         const MethodOptions &options,
         const SolverOptions &solver,
         bool                 wants_condition_number = false);

    /// Fill in the rest of `record`, and for hct the `indicators`.
    void
    analyse(const std::vector<std::vector<Location>> &probes = {});

    Solved
    solved() const
    {
      return {mesh, problem, *method, solution};
    }

    Record record;

    /// The squared estimate on each of the rank's cells.
    std::vector<double> indicators;

  private:
    void
    check_finite() const;

    const LocalMesh        &mesh;
    const Problem          &problem;
    std::unique_ptr<Method> method;
    Solution                solution;
  };
} // namespace HctVem
