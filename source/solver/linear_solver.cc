#include "solver/linear_solver.h"

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>

#include <cfloat>

#include "solver/flow_preconditioner.h"

namespace HctVem
{
  namespace
  {
    /// Up to this many skeleton unknowns, factorizing takes only milliseconds.
    constexpr unsigned int largest_direct_size = 5000;

    /// The steps of CG where nothing else can take over.
    constexpr unsigned int most_steps = 3000;

    /// Closed streamlines need a long one. Its vectors are made as they are
    /// used.
    constexpr unsigned int gmres_basis_size = 200;

    /// A thin body turns far more than it strains, so round-off leaves far more
    /// in a vector u than in a scalar. Up to this share of u is accepted, once
    /// further steps gain nothing.
    constexpr double bending_noise = 1e-5;

    /// Gives up as soon as the recent rate shows that the steps will not
    /// suffice.
    class StallControl : public dealii::SolverControl
    {
    public:
      using Observer = std::function<void(unsigned int step, double residual)>;

      StallControl(const unsigned int max_steps,
                   const double       target,
                   Observer           observer)
        : SolverControl(max_steps, target, false, false)
        , observer(std::move(observer))
      {
      }

      State
      check(const unsigned int step, const double residual) override
      {
        observer(step, residual);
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
      const Observer      observer;
      std::vector<double> lowest;
    };
  } // namespace

  LinearSolver::LinearSolver(const SkeletonMatrix &matrix,
                             const CoarseSpace    *coarse,
                             const Constraints    &constraints,
                             const bool            may_be_indefinite,
                             const double          incompressibility,
                             SolverOptions         given_options)
    : matrix(matrix)
    , coarse(coarse)
    , constraints(constraints)
    , options(std::move(given_options))
    , communicator(matrix.skeleton.topology.mesh.communicator)
    , is_direct(options.type == SolverType::automatic ?
                  matrix.skeleton.partitioner->size() <= largest_direct_size :
                  options.type == SolverType::direct)
    , max_steps(most_steps)
  {
    if (!is_direct && may_be_indefinite && matrix.is_symmetric)
      {
        options.notify("Reaction or Robin's alpha is negative, so the direct "
                       "solver is used.");
        is_direct = true;
      }
    if (is_direct || options.type != SolverType::automatic)
      return;

    // The steps grow like the root of lambda / mu. In the plane, a
    // factorization costs less from a Poisson ratio of 0.49, and in a solid
    // from 0.499.
    max_steps = std::min<double>((matrix.is_symmetric ? 150 : 300) *
                                   std::sqrt(1 + incompressibility),
                                 most_steps);
    if (incompressibility >
        (matrix.skeleton.topology.mesh.dim == 2 ? 24.4 : 249))
      try_direct_solver("The Poisson ratio is too near 0.5 for CG to be fast");
  }

  void
  LinearSolver::try_direct_solver(const std::string &news)
  {
    try
      {
        factors();
        is_direct = true;
        options.notify(news + ", so the direct solver MUMPS takes over.");
      }
    catch (const Factorization::TooLarge &error)
      {
        shortage  = error.what();
        max_steps = most_steps;
        options.notify(news + ". It goes on, since the direct solver would not "
                              "fit into the memory.");
      }
  }

  bool
  LinearSolver::iterate(DistributedVector       &x,
                        const DistributedVector &load,
                        unsigned int            &steps)
  {
    const auto wrap = [](const auto inverse) {
      return Inverse{
        [inverse](DistributedVector &y, const DistributedVector &b) {
          inverse->vmult(y, b);
        }};
    };
    if (!preconditioner)
      preconditioner =
        matrix.is_symmetric ?
          wrap(std::make_shared<Preconditioner>(matrix, coarse, constraints)) :
          wrap(
            std::make_shared<FlowPreconditioner>(matrix, coarse, constraints));
    const double      tolerance = options.tolerance;
    DistributedVector residual  = matrix.skeleton.make_vector(),
                      update    = residual;
    compute_residual(residual, x, load);

    // The first residual is large wherever a large K meets Dirichlet data,
    // so a fraction of it may still hide an error. Two more measures have a
    // say: the residual against the loads and reactions, and the
    // preconditioned residual, which estimates the error, against x.
    const double       first        = residual.l2_norm();
    double             target       = tolerance * first;
    const unsigned int steps_before = steps;
    DistributedVector  start, first_residual;
    if (earlier)
      {
        start          = x;
        first_residual = residual;
        earlier->improve(x, residual);
      }
    for (unsigned int pass = 0; pass < 4; ++pass)
      {
        StallControl control(
          max_steps, target, [&](const unsigned int step, const double norm) {
            if (options.progress && step > 0)
              options.progress({krylov_method(matrix.is_symmetric),
                                steps + step,
                                norm / first,
                                target / first});
          });
        update = 0;
        try
          {
            run_krylov_method(control, update, residual);
            steps += control.last_step();
          }
        catch (const dealii::SolverControl::NoConvergence &)
          {
            steps += control.last_step();
            return false;
          }
        x += update;

        const double wanted = tolerance * compute_residual(residual, x, load);
        if (pass == 0 && target > 10 * wanted &&
            residual.l2_norm() > 10 * wanted)
          {
            target = std::max(wanted, 1e-6 * residual.l2_norm());
            continue;
          }

        preconditioner->vmult(update, residual);
        const double error = update.linfty_norm(),
                     allowed =
                       std::max(10 * tolerance, 1e-13) * x.linfty_norm();
        if (error <= allowed ||
            (pass == 3 && matrix.skeleton.n_components > 1 &&
             error <= bending_noise * x.linfty_norm()))
          {
            if (earlier && steps > steps_before)
              {
                (update = x) -= start;
                earlier->add(std::move(update),
                             std::move(first_residual -= residual));
              }
            return true;
          }
        target = 0.1 * allowed / error * residual.l2_norm();
      }
    return false;
  }

  void
  LinearSolver::run_krylov_method(dealii::SolverControl   &control,
                                  DistributedVector       &x,
                                  const DistributedVector &b) const
  {
    dealii::PrimitiveVectorMemory<DistributedVector> memory;
    if (matrix.is_symmetric)
      return dealii::SolverCG<DistributedVector>(control, memory)
        .solve(*this, x, b, *preconditioner);

    // From the right, the preconditioner leaves the residual as it is.
    using Gmres = dealii::SolverGMRES<DistributedVector>;
    Gmres(control, memory, Gmres::AdditionalData(gmres_basis_size, true))
      .solve(*this, x, b, *preconditioner);
  }

  const Factorization &
  LinearSolver::factors()
  {
    if (!factorization)
      factorization.emplace(matrix, constraints);
    return *factorization;
  }

  bool
  LinearSolver::is_positive_definite()
  {
    return !is_direct || factors().n_negative_eigenvalues() == 0;
  }

  /// Refinement with the careful residual removes what rounding the matrix
  /// has cost.
  void
  LinearSolver::solve_directly(const Vectors &x, const ConstVectors &loads)
  {
    std::vector<DistributedVector> updates(x.size(),
                                           matrix.skeleton.make_vector());
    std::vector<double *>          entries(x.size());

    // The largest update, as a share of its solution.
    const auto refine = [&] {
      for (std::size_t v = 0; v < x.size(); ++v)
        {
          compute_residual(updates[v], x[v], loads[v]);
          entries[v] = updates[v].begin();
        }
      factors().solve(entries);
      double largest = 0;
      for (std::size_t v = 0; v < x.size(); ++v)
        {
          constraints.set_zero(updates[v]);
          x[v] += updates[v];
          if (!std::isfinite(x[v].l1_norm()))
            return HUGE_VAL;
          largest = std::max(
            largest, updates[v].linfty_norm() / (x[v].linfty_norm() + DBL_MIN));
        }
      return largest;
    };

    double change = refine(), error = contraction * change;
    for (bool gains = std::isfinite(change);
         error > options.direct_tolerance && gains;)
      {
        const double before = std::exchange(change, refine());
        contraction         = change / before;
        gains               = contraction <= 0.5;
        error               = change;
      }

    const bool is_vector   = matrix.skeleton.n_components > 1,
               is_accurate = error <= std::max(is_vector ? bending_noise : 1e-8,
                                               options.direct_tolerance);
    communicator.together([&] {
      if (!is_accurate)
        fail(
          "The matrix is singular to working precision, or the solution "
          "overflows. Causes are ",
          is_vector ?
            "a body that is thousands of times as wide as thick, cells that "
            "are far wider than it is thick, a Poisson ratio all but 0.5, or a "
            "huge contrast in Young modulus. Take smaller cells for a thin "
            "body, or a plane model." :
            "a negative Reaction that is an eigenvalue, a tiny one that alone "
            "fixes the level of u, a contrast in Diffusion beyond 1e12, or "
            "very short edges.");
    });
  }

  void
  LinearSolver::vmult(DistributedVector &y, const DistributedVector &x) const
  {
    matrix.vmult(y, x);
    constraints.set_zero(y);
  }

  double
  LinearSolver::compute_residual(DistributedVector       &residual,
                                 const DistributedVector &x,
                                 const DistributedVector &load) const
  {
    if (x.l1_norm() == 0)
      residual = 0;
    else
      matrix.vmult(residual, x);
    const double size = residual.l2_norm();
    residual.sadd(-1, 1, load);
    constraints.set_zero(residual);
    return size;
  }

  SolverReport
  LinearSolver::solve(const Vectors &x, const ConstVectors &loads)
  {
    unsigned int steps = 0;
    for (std::size_t v = 0; v < x.size(); ++v)
      while (!is_direct && !iterate(x[v], loads[v], steps))
        {
          const std::string news =
            concatenate(krylov_method(matrix.is_symmetric),
                        " has stalled after ",
                        steps,
                        " steps");
          communicator.together([&] {
            if (options.type != SolverType::automatic)
              fail(news,
                   " and did not converge. Set Solver/Type to auto or direct.");
            if (!shortage.empty())
              refuse(news, ". ", shortage);
          });
          preconditioner.reset();
          try_direct_solver(news);
        }

    if (is_direct)
      solve_directly(x, loads);
    return {is_direct,
            steps,
            is_direct ? options.direct_tolerance : options.tolerance,
            matrix.is_symmetric};
  }
} // namespace HctVem
