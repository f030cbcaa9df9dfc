#pragma once

#include "system/transport_system.h"

namespace HctVem
{
  /**
   * Newton's method for a Stage, on all ranks together.
   *
   * A step is judged by the next correction that the same matrix gives, and is
   * damped until that is smaller than its own (Deuflhard, Newton Methods for
   * Nonlinear Problems). Unlike a residual, a correction has the unit of u, so
   * no scale of the equations can mislead the test. It also tells the error.
   */
  class Newton
  {
  public:
    Newton(TransportSystem &system, SolverOptions options);

    /// The error that may remain is the sum of these three.
    struct Goal
    {
      double absolute;
      double share_of_u      = 0;
      double share_of_change = 0;
    };

    /**
     * Improve @p z, and tell whether it has converged. If not, `failure` is the
     * cause. A steady problem gets a new matrix in each step. In time, a matrix
     * is kept while it serves.
     */
    bool
    solve(const Stage &stage,
          WholeVector &z,
          const Goal  &goal,
          unsigned int max_steps);

    /// From the base of the @p stage. If that fails, the load is raised
    /// gradually.
    Solution
    solve_steady(Stage stage);

    /// Whether the data are valid at the base. If not, `failure` says why.
    bool
    is_valid(const Stage &stage);

    /// If they are not, refuse them as bad input.
    void
    check_start(const Stage &stage, const std::string &context);

    /// The size of the first step from z = 0, roughly. It is 0 if there is
    /// none.
    double
    first_step(const Stage &stage);

    /// A sentence, or nothing if the steps just did not converge.
    std::string failure;

    /// Totals.
    unsigned int n_steps = 0;
    SolverReport report;

  private:
    struct Correction
    {
      WholeVector change;

      /// It is infinite after a `failure` or an overflow.
      double size;
      double residual;
    };

    /// With a new matrix if @p renews.
    Correction
    correct(const Stage       &stage,
            const WholeVector &z,
            bool               renews,
            double             tolerance);

    /// Take the share of a @p step that passes the test, and return the @p next
    /// correction with it. It is 0 if none of at least the @p least share does.
    double
    damp(const Stage      &stage,
         WholeVector      &z,
         const Correction &step,
         Correction       &next,
         double            least,
         double            tolerance);

    /// After damp(). A steady problem's steps also go to the log.
    void
    count_step(const Stage      &stage,
               double            share,
               const Correction &step,
               const Correction &next);

    /// For fixed matrices, where each step is exact.
    bool
    solve_linear(const Stage &stage, WholeVector &z, const Goal &goal);

    double
    allowed_error(const Stage       &stage,
                  const WholeVector &z,
                  const Goal        &goal) const;

    /// That of a linear solve that is to leave the @p error in a correction of
    /// a given @p size.
    double
    tolerance_for(double error, double size) const;

    TransportSystem &system;
    SolverOptions    options;
    const bool       is_nonlinear;

    /// That of the present matrix, if there is one.
    double shift = NAN;

    /// The size that a stage's first correction has had lately.
    double usual_size = HUGE_VAL;
  };
} // namespace HctVem
