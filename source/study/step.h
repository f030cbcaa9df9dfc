#pragma once

#include "output/results.h"
#include "postprocess/estimator.h"
#include "postprocess/unresolved_data.h"
#include "spectrum/eigenproblem.h"

namespace HctVem
{
  /// One solve on one mesh. Call the functions in their order.
  class Step
  {
  public:
    Step(const LocalMesh     &mesh,
         const Problem       &problem,
         const MethodOptions &options);

    void
    setup_system();

    void
    assemble_system();

    void
    solve(const SolverOptions &options);

    void
    compute_condition_number();

    /// Fill in the rest of `record`, and for hct the `indicators`. This frees
    /// the `system`.
    void
    analyse(bool surveys_data);

    /// Of one number for each of the rank's cells, over all ranks.
    double
    sum_over_cells(const std::vector<double> &values) const;

    Record                        record;
    std::unique_ptr<Method>       method;
    std::optional<SkeletonSystem> system;

    /// The one solution, or the modes of an eigenvalue problem.
    std::vector<Solution> solutions;

    /// The squared estimate on each of the rank's cells.
    std::vector<double> indicators;

    std::optional<Note> point_note;

    /// Only if analyse() has surveyed the data.
    UnresolvedData unresolved;

  private:
    /// Ask for the figures of a problem with a source. The result records them.
    Deferred<void>
    measure(CellPass &pass);

    void
    record_accuracy(Estimate estimate, const Solution &solution);

    void
    check_finite() const;

    const LocalMesh &mesh;
    const Problem   &problem;

    /// In place of `system`.
    std::optional<Eigenproblem> eigenproblem;
  };
} // namespace HctVem
