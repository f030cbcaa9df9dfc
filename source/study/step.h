#pragma once

#include "analysis/unresolved_data.h"
#include "output/results.h"
#include "solver/skeleton_system.h"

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
    std::optional<Solution>       solution;

    /// The squared estimate on each of the rank's cells.
    std::vector<double> indicators;

    std::optional<Note> point_note;

    /// Only where the study has looked for them.
    UnresolvedData unresolved;

  private:
    void
    check_finite() const;

    const LocalMesh &mesh;
    const Problem   &problem;
  };
} // namespace HctVem
