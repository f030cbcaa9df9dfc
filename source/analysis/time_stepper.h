#pragma once

#include "analysis/leap_guard.h"
#include "analysis/timetable.h"
#include "solver/integrator.h"
#include "system/newton.h"

namespace HctVem
{
  /**
   * Follows a TransportSystem from one stop of a Timetable to the next, on all
   * ranks together. The Integrator's y is u, followed by the heat that the
   * equations have stored if there is a HeatContent.
   */
  class TimeStepper
  {
  public:
    /// From the @p given initial value.
    TimeStepper(TransportSystem     &system,
                const Timetable     &timetable,
                const SolverOptions &solver_options,
                WholeVector          given);

    /// Begin anew after a stop at which the data are not smooth. The @p next
    /// one gives the scale of the time.
    void
    restart(const Timetable::Stop &stop, const Timetable::Stop &next);

    /// Take one step towards the @p stop, and return its length. That is 0 once
    /// the stop is reached.
    double
    step_towards(const Timetable::Stop &stop);

    double
    time() const
    {
      return origin + integrator->time();
    }

    /// At that time. If it @p is_final, its stage is solved to the last digits.
    Solution
    solution(bool is_final);

    Newton newton;

    /// Of the steps' estimated errors, as shares of the range of u.
    double largest_error = 0;
    double sum_of_errors = 0;

  private:
    /// Integrator::SolveStage, with the time as the data see it.
    bool
    solve_stage(double                  t,
                double                  gamma,
                const Integrator::View &base,
                Integrator::Vector     &change,
                const Newton::Goal     &goal);

    /// Move the `origin` and `y` on by an implicit Euler step, if it converges.
    bool
    euler_step(double              length,
               const WholeVector  &added_heat,
               Integrator::Vector &change);

    /// Integrator::Measure.
    double
    measure(const Integrator::View &error);

    /// The `range`, with the latest stage, and no less than its `floor`.
    double
    scale() const;

    /// Make the latest stage the start of the next step.
    void
    accept();

    [[noreturn]] void
    give_up(double t) const;

    TransportSystem   &system;
    const Timetable   &timetable;
    const TimeOptions &options;
    const WholeVector  initial_value;
    LeapGuard          guard;

    /// The integrator's time counts from the last restart, since steps may have
    /// to be tiny there. The data are smooth from then until the `horizon`.
    std::optional<Integrator> integrator;
    double                    origin  = 0;
    double                    horizon = 0;

    /// At the start of the step.
    Integrator::Vector y;

    /// The latest stage, and its solution.
    Stage       stage;
    WholeVector z;

    /// How far u has ranged so far, in space or in time.
    double range = 0;
    double floor = 0;

    /// The heat_capacity() at the start. It is only a scale.
    std::optional<double> capacity;

    /// The latest estimate, and what Newton's method may leave of a stage.
    double latest_error = 0;
    double accuracy     = 0;
  };
} // namespace HctVem
