#include "solver/linear_solver.h"

#include <deal.II/lac/solver_cg.h>

#include "solver/factorization.h"

namespace HctVem
{
  namespace
  {
    /// Up to this many skeleton unknowns, factorizing takes only milliseconds.
    constexpr unsigned int largest_direct_size = 5000;

    /// Gives up as soon as the recent rate shows that the steps will not
    /// suffice.
    class StallControl : public dealii::SolverControl
    {
    public:
      StallControl(const unsigned int max_steps, const double target)
        : SolverControl(max_steps, target, false, false)
      {
      }

      State
      check(const unsigned int step, const double residual) override
      {
        lowest.push_back(lowest.empty() ? residual :
                                          std::min(residual, lowest.back()));
        const State state = SolverControl::check(step, residual);
        if (state != iterate || step < max_steps() / 5)
          return state;

        const unsigned int window = step / 2;
        const double       gain =
          std::log(lowest[step - window] / lowest[step]) / window;
        return gain * (max_steps() - step) < std::log(residual / tolerance()) ?
                 failure :
                 iterate;
      }

    private:
      std::vector<double> lowest;
    };

    /// Whether the conjugate gradient method converges within about @p
    /// max_steps.
    bool
    iterate(const LinearSystem &system,
            const double        tolerance,
            const unsigned int  max_steps,
            DistributedVector  &x,
            unsigned int       &steps)
    {
      const Preconditioner preconditioner(
        system.matrix, system.coarse, system.constraints);
      DistributedVector residual = system.matrix.skeleton.make_vector(),
                        update   = residual;
      system.compute_residual(residual, x);

      // The first residual is large wherever a large K meets Dirichlet data,
      // so a fraction of it may still hide an error. Two more measures have a
      // say: the residual against the loads and reactions, and the
      // preconditioned residual, which estimates the error, against x.
      double reduction = tolerance;
      for (unsigned int pass = 0; pass < 4; ++pass)
        {
          const double target = reduction * residual.l2_norm();
          StallControl control(max_steps, target);
          dealii::PrimitiveVectorMemory<DistributedVector> memory;
          update = 0;
          try
            {
              dealii::SolverCG<DistributedVector>(control, memory)
                .solve(system, update, residual, preconditioner);
              steps += control.last_step();
            }
          catch (const dealii::SolverControl::NoConvergence &)
            {
              steps += control.last_step();
              return false;
            }
          x += update;

          system.matrix.vmult(update, x);
          const double wanted = tolerance * update.l2_norm();
          system.compute_residual(residual, x);
          if (pass == 0 && target > 10 * wanted &&
              residual.l2_norm() > 10 * wanted)
            {
              reduction = std::max(wanted / residual.l2_norm(), 1e-6);
              continue;
            }

          preconditioner.vmult(update, residual);
          const double error = update.linfty_norm(),
                       allowed =
                         std::max(10 * tolerance, 1e-13) * x.linfty_norm();
          if (error <= allowed)
            return true;
          reduction = 0.1 * allowed / error;
        }
      return false;
    }

    /// Refinement with the careful residual removes what rounding the matrix
    /// has cost.
    void
    solve_directly(const LinearSystem &system,
                   const Communicator &communicator,
                   DistributedVector  &x)
    {
      const Factorization factorization(
        *to_epetra(system.matrix, system.constraints), communicator);
      DistributedVector residual = system.matrix.skeleton.make_vector(),
                        update   = residual;

      double change = HUGE_VAL;
      for (double before = HUGE_VAL;
           change > 1e-13 * x.linfty_norm() && change <= before / 2;)
        {
          system.compute_residual(residual, x);
          factorization.solve(update.begin(), residual.begin());
          system.constraints.set_zero(update);
          x += update;
          before = std::exchange(change, update.linfty_norm());
          if (!std::isfinite(update.l1_norm()))
            change = NAN;
        }

      const bool is_accurate = change <= 1e-8 * x.linfty_norm();
      communicator.together([&] {
        if (!is_accurate)
          fail("The matrix is singular to working precision, or the solution "
               "overflows. Causes are a negative Reaction that is an "
               "eigenvalue, a tiny one that alone fixes the level of u, or a "
               "contrast in Diffusion beyond 1e12.");
      });
    }
  } // namespace

  void
  LinearSystem::vmult(DistributedVector &y, const DistributedVector &x) const
  {
    matrix.vmult(y, x);
    constraints.set_zero(y);
  }

  void
  LinearSystem::compute_residual(DistributedVector       &residual,
                                 const DistributedVector &x) const
  {
    matrix.vmult(residual, x);
    residual.sadd(-1, 1, load);
    constraints.set_zero(residual);
  }

  SolverReport
  solve_linear_system(const LinearSystem  &system,
                      const SolverOptions &options,
                      DistributedVector   &x)
  {
    const Communicator &communicator =
      system.matrix.skeleton.topology.mesh.communicator;
    const bool is_automatic = options.type == SolverType::automatic;

    SolverReport report;
    report.is_direct = is_automatic ? x.size() <= largest_direct_size :
                                      options.type == SolverType::direct;
    if (!report.is_direct && system.may_be_indefinite)
      {
        options.notify("Reaction or Robin's alpha is negative, so the direct "
                       "solver is used.");
        report.is_direct = true;
      }

    if (!report.is_direct && !iterate(system,
                                      options.tolerance,
                                      is_automatic ? 150 : 3000,
                                      x,
                                      report.iterations))
      {
        const std::string news =
          concatenate("CG has stalled after ", report.iterations, " steps");
        communicator.together([&] {
          if (!is_automatic)
            fail(news,
                 " and did not converge. Set Solver/Type to auto or direct.");
        });
        options.notify(news + ", so the direct solver MUMPS takes over.");
        report.is_direct = true;
      }

    if (report.is_direct)
      solve_directly(system, communicator, x);
    return report;
  }
} // namespace HctVem
