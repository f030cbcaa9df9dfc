#include "solver/linear_solver.h"

#include <deal.II/lac/solver_cg.h>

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

  } // namespace

  LinearSolver::LinearSolver(const SkeletonMatrix &matrix,
                             const CoarseSpace    *coarse,
                             const Constraints    &constraints,
                             const bool            may_be_indefinite,
                             SolverOptions         given)
    : matrix(matrix)
    , coarse(coarse)
    , constraints(constraints)
    , options(std::move(given))
    , communicator(matrix.skeleton.topology.mesh.communicator)
    , is_direct(options.type == SolverType::automatic ?
                  matrix.skeleton.partitioner->size() <= largest_direct_size :
                  options.type == SolverType::direct)
  {
    if (!is_direct && may_be_indefinite)
      {
        options.notify("Reaction or Robin's alpha is negative, so the direct "
                       "solver is used.");
        is_direct = true;
      }
  }

  bool
  LinearSolver::iterate(DistributedVector       &x,
                        const DistributedVector &load,
                        unsigned int            &steps)
  {
    if (!preconditioner)
      preconditioner.emplace(matrix, coarse, constraints);
    const double       tolerance = options.tolerance;
    const unsigned int max_steps =
      options.type == SolverType::automatic ? 150 : 3000;

    DistributedVector residual = matrix.skeleton.make_vector(),
                      update   = residual;
    compute_residual(residual, x, load);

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
              .solve(*this, update, residual, *preconditioner);
            steps += control.last_step();
          }
        catch (const dealii::SolverControl::NoConvergence &)
          {
            steps += control.last_step();
            return false;
          }
        x += update;

        matrix.vmult(update, x);
        const double wanted = tolerance * update.l2_norm();
        compute_residual(residual, x, load);
        if (pass == 0 && target > 10 * wanted &&
            residual.l2_norm() > 10 * wanted)
          {
            reduction = std::max(wanted / residual.l2_norm(), 1e-6);
            continue;
          }

        preconditioner->vmult(update, residual);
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
  LinearSolver::solve_directly(DistributedVector       &x,
                               const DistributedVector &load)
  {
    if (!factorization)
      factorization.emplace(*to_epetra(matrix, constraints), communicator);
    DistributedVector residual = matrix.skeleton.make_vector(),
                      update   = residual;

    double change = HUGE_VAL;
    for (double before = HUGE_VAL;
         change > 1e-13 * x.linfty_norm() && change <= before / 2;)
      {
        compute_residual(residual, x, load);
        factorization->solve(update.begin(), residual.begin());
        constraints.set_zero(update);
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

  void
  LinearSolver::vmult(DistributedVector &y, const DistributedVector &x) const
  {
    matrix.vmult(y, x);
    constraints.set_zero(y);
  }

  void
  LinearSolver::compute_residual(DistributedVector       &residual,
                                 const DistributedVector &x,
                                 const DistributedVector &load) const
  {
    matrix.vmult(residual, x);
    residual.sadd(-1, 1, load);
    constraints.set_zero(residual);
  }

  SolverReport
  LinearSolver::solve(DistributedVector &x, const DistributedVector &load)
  {
    unsigned int steps = 0;
    if (!is_direct && !iterate(x, load, steps))
      {
        const std::string news =
          concatenate("CG has stalled after ", steps, " steps");
        communicator.together([&] {
          if (options.type != SolverType::automatic)
            fail(news,
                 " and did not converge. Set Solver/Type to auto or direct.");
        });
        options.notify(news + ", so the direct solver MUMPS takes over.");
        is_direct = true;
        preconditioner.reset();
      }

    if (is_direct)
      solve_directly(x, load);
    return {is_direct, steps};
  }
} // namespace HctVem
