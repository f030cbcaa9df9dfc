#pragma once

#include <Eigen/Core>

#include <functional>
#include <memory>

namespace HctVem
{
  /**
   * All that the program asks of SUNDIALS: ARKODE's steps for y' = f(t, y), by
   * an ESDIRK method of order 5 with an embedded one of order 4, by Kennedy and
   * Carpenter. It is L-stable, its stages have the order 2, and its last stage
   * is the result. Its stability function is positive on the negative axis, so
   * that nothing rings. ARKODE's methods of order 4 are cheaper, but their
   * estimates can be hundreds of times too low.
   *
   * ARKODE chooses the steps and combines the stages, but the caller solves
   * them. So f is never evaluated, which would need the inverse of the mass
   * matrix, and the caller keeps its own matrices. All ranks must take the same
   * calls, and get the same answers from the two functions.
   */
  class Integrator
  {
  public:
    using Vector = Eigen::VectorXd;
    using View   = Eigen::Ref<const Vector>;

    /// Improve z so that z = gamma f(t, base + z), or return false.
    using SolveStage =
      std::function<bool(double t, double gamma, const View &base, Vector &z)>;

    /// The size of a step's estimated error. Up to 1 it is accepted.
    using Measure = std::function<double(const View &error)>;

    /// At the time 0, with y and y'.
    Integrator(const Vector &y,
               const Vector &rate,
               double        first_step,
               SolveStage    solve_stage,
               Measure       measure);

    ~Integrator();

    /// Take one step, no further than the time @p stop. The result is false if
    /// not even the shortest step succeeds.
    bool
    step(double stop);

    double
    time() const;

    /// The length that the next step should have.
    double
    proposal() const;

    View
    y() const;

    View
    rate() const;

  private:
    struct Arkode;
    std::unique_ptr<Arkode> arkode;
  };
} // namespace HctVem
