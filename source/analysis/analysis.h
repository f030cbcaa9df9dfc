#pragma once

#include "output/results.h"
#include "postprocess/estimator.h"
#include "postprocess/unresolved_data.h"

namespace HctVem
{
  /// The figures that a user may ask for or leave out.
  struct Wishes
  {
    std::vector<Position> probes;
    /// What locate_points() has found for them.
    std::vector<std::vector<unsigned int>> probe_cells;

    bool condition_number = false;
    /// Whether to look for data that the mesh does not resolve.
    bool surveys_data = false;

    /// For Newton's method, in place of the initial value.
    Integrand guess{};

    /// In time, these are told each solution that enters the Record::history,
    /// and each step's end and length.
    std::function<void(const Solution &)> at_output{};
    std::function<void(double, double)>   after_step{};
  };

  /**
   * What is asked of a problem on one mesh: its steady state, its modes, or its
   * course in time. Each kind is a derived class. Call the functions in their
   * order.
   */
  class Analysis
  {
  public:
    Analysis(const LocalMesh     &mesh,
             const Problem       &problem,
             const MethodOptions &options);

    virtual ~Analysis() = default;

    void
    setup_system();

    virtual void
    assemble_system() = 0;

    void
    solve(const SolverOptions &options, const Wishes &wishes = {});

    /// Fill in the rest of `record`, and the `indicators` if the method has an
    /// estimator.
    void
    postprocess(const Wishes &wishes);

    virtual Solutions
    solutions() const
    {
      return {*first_solution};
    }

    /// Of one number for each of the rank's cells, over all ranks.
    double
    sum_over_cells(const std::vector<double> &values) const;

    Record                  record;
    std::unique_ptr<Method> method;

    std::optional<Solution> first_solution;

    /// The squared estimate on each of the rank's cells.
    std::vector<double> indicators;

    Notes notes;

    /// Those that count only if this is the last mesh.
    Notes final_notes;

    /// Only if the data have been surveyed.
    UnresolvedData unresolved;

  protected:
    virtual void
    create_system() = 0;

    virtual void
    find_solutions(const SolverOptions &options, const Wishes &wishes) = 0;

    /// Record what needs the system, and free its memory.
    virtual void
    release_system(const Wishes &)
    {
    }

    /// Ask for the figures of one solution. The result records them.
    virtual Deferred<void>
    measure(CellPass &pass, const Wishes &wishes) = 0;

    /// Record what the @p estimate says of the figures. It may add errors that
    /// no residual shows.
    virtual void
    assess(Estimate &estimate, const Solution &solution) = 0;

    const LocalMesh &mesh;
    const Problem   &problem;

  private:
    void
    check_finite() const;
  };

  /// The kind that @p problem asks for.
  std::unique_ptr<Analysis>
  make_analysis(const LocalMesh     &mesh,
                const Problem       &problem,
                const MethodOptions &options);
} // namespace HctVem
