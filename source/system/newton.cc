#include "system/newton.h"

#include <cfloat>

#include "base/text.h"

namespace HctVem
{
  namespace
  {
    /// The linear solves' tolerances: for a step, for a correction that only
    /// judges one, and the least that round-off allows.
    constexpr double for_a_step = 1e-4, for_a_test = 1e-3, tightest = 1e-11;

    /// An old matrix serves while its shift is off by less than this share, and
    /// each correction is less than this share of the last.
    constexpr double largest_drift = 0.1, slowest_contraction = 0.2;
  } // namespace

  Newton::Newton(TransportSystem &system, SolverOptions options)
    : system(system)
    , options(std::move(options))
    , is_nonlinear(system.problem.is_nonlinear())
  {
  }

  Newton::Correction
  Newton::correct(const Stage       &stage,
                  const WholeVector &z,
                  const bool         renews,
                  const double       tolerance)
  {
    Correction result{{}, HUGE_VAL, 0};
    bool       is_solving = false;
    try
      {
        const WholeVector load = -system.residual(stage, z);
        if (!(system.vectors.norm(load) < 1e150))
          return result;
        if (stage.shift == 0)
          result.residual = system.norm_of_free(load);

        if (renews)
          {
            // Radiation alone does not hold u = 0, so the first matrix may be
            // singular. A larger diagonal then gives a long step in the right
            // direction.
            shift = NAN;
            system.linearize(stage,
                             z,
                             options,
                             is_nonlinear && stage.shift == 0 &&
                                 system.vectors.norm(z) == 0 ?
                               1e-11 :
                               0);
            shift = stage.shift;
          }
        is_solving    = true;
        result.change = system.misfit(stage, z);

        // A stage that leaps over a mode's growth has a false solution, or
        // several.
        if (stage.shift > 0 && system.matrix.is_indefinite())
          {
            shift = NAN;
            return result;
          }
        SolverReport latest =
          system.matrix.solve(result.change, load, tolerance);
        latest.iterations += report.iterations;
        report      = latest;
        result.size = system.vectors.norm(result.change);

        // An iterative method that has stalled once would stall again.
        if (report.is_direct && latest.iterations > 0)
          options.type = SolverType::direct;
      }
    catch (const Error &error)
      {
        // The solver refuses only where the memory does not suffice.
        if (!error.on_all_ranks || (is_solving && error.bad_input))
          throw;
        failure = error.what();
      }
    return result;
  }

  double
  Newton::allowed_error(const Stage       &stage,
                        const WholeVector &z,
                        const Goal        &goal) const
  {
    return goal.absolute +
           (goal.share_of_u > 0 ?
              goal.share_of_u * system.vectors.norm(stage.base + z) :
              0) +
           (goal.share_of_change > 0 ?
              goal.share_of_change * system.vectors.norm(z) :
              0) +
           DBL_MIN;
  }

  double
  Newton::tolerance_for(const double error, const double size) const
  {
    // LinearSolver may leave ten times its tolerance.
    return std::clamp(0.1 * error / (size + DBL_MIN), tightest, 1e-2);
  }

  bool
  Newton::solve_linear(const Stage &stage, WholeVector &z, const Goal &goal)
  {
    // A pass is repeated if the size was misjudged. After three, only round-off
    // is left.
    double size = usual_size;
    for (int pass = 0; pass < 3; ++pass)
      {
        const double tolerance =
          tolerance_for(allowed_error(stage, z, goal), size);
        const Correction step = correct(
          stage, z, !(std::abs(stage.shift / shift - 1) < 1e-8), tolerance);
        if (std::isinf(step.size))
          return false;
        z += step.change;
        if (pass == 0)
          usual_size =
            std::isinf(size) ? step.size : std::max(step.size, 0.8 * size);
        size = tolerance * step.size;
        if (size <= allowed_error(stage, z, goal))
          break;
      }
    return true;
  }

  double
  Newton::damp(const Stage      &stage,
               WholeVector      &z,
               const Correction &step,
               Correction       &next,
               const double      least,
               const double      tolerance)
  {
    for (double share = 1; share >= least;)
      {
        WholeVector trial = z + share * step.change;
        next              = correct(stage, trial, false, tolerance);
        if (next.size <= (1 - share / 4) * step.size)
          {
            z = std::move(trial);
            return share;
          }

        // The best share, if the equations were quadratic.
        const double bend =
          std::isinf(next.size) ?
            share * step.size :
            system.vectors.norm(next.change - (1 - share) * step.change);
        share *= std::clamp(0.5 * share * step.size / bend, 0.1, 0.5);
      }
    return 0;
  }

  void
  Newton::count_step(const Stage      &stage,
                     const double      share,
                     const Correction &step,
                     const Correction &next)
  {
    if (share == 0 || !is_nonlinear)
      return;
    ++n_steps;
    if (stage.shift == 0)
      options.log(concatenate(
        "Newton step ",
        n_steps,
        ": change ",
        format_figure("%.1e", share * step.size),
        ", residual ",
        format_figure("%.1e", next.residual),
        share < 1 ? ", damped by " + format_figure("%.2g", share) : ""));
  }

  bool
  Newton::solve(const Stage       &stage,
                WholeVector       &z,
                const Goal        &goal,
                const unsigned int max_steps)
  {
    failure.clear();
    if (system.has_fixed_matrices)
      return solve_linear(stage, z, goal);

    const bool is_steady = stage.shift == 0;
    bool       is_new =
      is_steady || !(std::abs(stage.shift / shift - 1) < largest_drift);
    double       allowed         = allowed_error(stage, z, goal);
    const double first_tolerance = is_steady && !is_nonlinear ?
                                     std::max(options.tolerance, tightest) :
                                     for_a_step;
    Correction   step = correct(stage, z, is_new, first_tolerance), next;
    for (unsigned int count = 1; count <= max_steps && std::isfinite(step.size);
         ++count)
      {
        // An old matrix may understate the error.
        if (step.size <= (is_new ? 1 : 1e-3) * allowed)
          {
            z += step.change;
            return true;
          }

        // A new matrix, or a shorter time step, is better than much damping.
        const double least_share = !is_new ? 1 : is_steady ? 1e-15 : 0.01;
        // In time, the correction that judges a step is the next step too.
        const double tolerance =
          is_steady ?
            for_a_test :
            std::max(for_a_test, tolerance_for(allowed, 0.1 * step.size));
        const double share = damp(stage, z, step, next, least_share, tolerance);
        allowed            = allowed_error(stage, z, goal);

        // Round-off sets a floor.
        if (share == 0 && is_new)
          return step.size <= 100 * allowed;
        count_step(stage, share, step, next);
        if (share == 1 && next.size <= (1 - next.size / step.size) * allowed)
          {
            z += next.change;
            return true;
          }

        is_new = share < 1 || (is_steady && is_nonlinear) ||
                 next.size > slowest_contraction * step.size;
        if (!is_new)
          {
            std::swap(step, next);
            continue;
          }

        // For quadratic convergence, a solve must leave no more than its step
        // does.
        const double size = share > 0 ? next.size : step.size,
                     left =
                       std::max(allowed, size * std::pow(size / step.size, 2));
        step = correct(
          stage, z, true, std::min(for_a_step, tolerance_for(left, size)));
      }
    return false;
  }

  double
  Newton::first_step(const Stage &stage)
  {
    const double size =
      correct(stage, system.vectors.zero(), shift != stage.shift, 1e-2).size;
    return std::isfinite(size) ? size : 0;
  }

  bool
  Newton::is_valid(const Stage &stage)
  {
    try
      {
        system.residual(stage, system.vectors.zero());
        return true;
      }
    catch (const Error &error)
      {
        failure = error.what();
        return false;
      }
  }

  void
  Newton::check_start(const Stage &stage, const std::string &context)
  {
    if (!is_valid(stage))
      throw Error(is_nonlinear ?
                    context +
                      ", with u from Problem/Initial value: " + failure :
                    failure,
                  true,
                  true);
  }

  Solution
  Newton::solve_steady(Stage stage)
  {
    check_start(stage, "At the start of Newton's method");
    WholeVector z = system.vectors.zero();
    const Goal  goal{1e-14 * system.vectors.norm(stage.base),
                    std::max(options.tolerance, 1e-10)};

    double reached = 0;
    for (double increment = 1; reached < 1;)
      {
        stage.load = std::min(reached + increment, 1.);
        if (increment < 1)
          options.log(concatenate("With ",
                                  format_figure("%.4g", 100 * stage.load),
                                  "% of the load:"));
        if (WholeVector trial = z;
            solve(stage, trial, goal, increment < 1 ? 15 : 50))
          {
            z         = std::move(trial);
            increment = std::min(2 * (stage.load - reached), 0.5);
            reached   = stage.load;
            continue;
          }
        increment = (stage.load - reached) / 3;
        system.mesh.communicator.together([&] {
          if (!is_nonlinear)
            fail(failure.empty() ? "The matrix is singular to working "
                                   "precision, or the solution overflows." :
                                   failure);
          if (increment < 3e-4 || n_steps > 1000)
            fail("Newton's method finds no solution",
                 reached > 0 ?
                   " beyond " + format_figure("%.3g", 100 * reached) +
                     "% of the load. " :
                   ", even with a small share of the load. ",
                 "There may be none, or Problem/Initial value may be too far "
                 "from it.",
                 failure.empty() ? "" : " On the way: " + failure);
        });
      }

    Solution solution         = system.solution(stage, z);
    solution.report           = report;
    solution.report.tolerance = std::max(options.tolerance, 1e-12);
    return solution;
  }
} // namespace HctVem
