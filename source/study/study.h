#pragma once

#include <deal.II/base/timer.h>

#include "study/mesh_sequence.h"
#include "study/progress.h"
#include "study/published.h"
#include "study/result_writer.h"

namespace HctVem
{
  /// All solves that one parameter file asks for.
  class Study
  {
  public:
    /// Read the mesh, and check all that can be checked without a solve. Writes
    /// no file.
    Study(Parameters          given,
          const Communicator &communicator,
          std::ostream       &log,
          bool                log_is_terminal);

    void
    prepare_output() const;

    void
    run();

  private:
    void
    check_problem();

    /// The cycles of one method and degree.
    void
    run_series(const MethodOptions &method, bool is_last_series);

    void
    announce(const Analysis &analysis);

    Wishes
    wishes_for(const Domain &domain, Analysis &analysis);

    void
    solve(Analysis &analysis, const Wishes &wishes);

    void
    postprocess(Analysis &analysis, const Wishes &wishes);

    void
    output_results(const Domain &domain,
                   Analysis     &analysis,
                   bool          is_last_cycle,
                   bool          is_last_series);

    /// Run @p work, and count its time for the present row under @p phase.
    void
    timed(const char *phase, const std::function<void()> &work);

    /// Show a note now, and keep it in place of an earlier one of its kind.
    void
    note(const Note &latest);

    void
    print(const Note &note);

    const Parameters    parameters;
    const Communicator  communicator;
    std::ostream       &log;
    Progress            progress;
    dealii::TimerOutput timer;
    ResultWriter        writer;

    std::optional<MeshSequence> meshes;
    /// How many of their notes have been taken.
    std::size_t    n_mesh_notes = 0;
    PublishedTable published;

    /// Those that are known before the run.
    Notes notes;
  };
} // namespace HctVem
