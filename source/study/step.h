#pragma once

#include "analysis/cell_pass.h"
#include "analysis/unresolved_data.h"
#include "output/results.h"
#include "solver/eigenproblem.h"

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
    analyse();

    Record                        record;
    std::unique_ptr<Method>       method;
    std::optional<SkeletonSystem> system;

    /// The one solution, or the modes of an eigenvalue problem.
    std::vector<Solution> solutions;

    /// The squared estimate on each of the rank's cells.
    std::vector<double> indicators;

    std::optional<Note> point_note;

    /// Only where the study has looked for them.
    UnresolvedData unresolved;

  private:
    /// Ask for the figures of a problem with a source. The result records them.
    Deferred<void>
    measure(CellPass &pass);

    void
    check_finite() const;

    const LocalMesh &mesh;
    const Problem   &problem;

    /// In place of `system`.
    std::optional<Eigenproblem> eigenproblem;
  };
} // namespace HctVem
