#pragma once

#include <optional>

#include "solver/earlier_solutions.h"
#include "solver/factorization.h"
#include "solver/options.h"
#include "solver/preconditioner.h"

namespace dealii
{
  class SolverControl;
}

namespace HctVem
{
  /// Solves with one skeleton matrix, for any number of right-hand sides. The
  /// preconditioner or the factorization is built once, when first needed.
  class LinearSolver
  {
  public:
    /// Without unknowns on the edges, @p coarse is null. @p incompressibility
    /// is the largest Problem::incompressibility().
    LinearSolver(const SkeletonMatrix &matrix,
                 const CoarseSpace    *coarse,
                 const Constraints    &constraints,
                 bool                  may_be_indefinite,
                 double                incompressibility,
                 SolverOptions         options);

    /**
     * Solve for the free entries of each @p x, which comes with the fixed ones.
     * Throws rather than return a solution that has not converged.
     */
    SolverReport
    solve(const Vectors &x, const ConstVectors &loads);

    /// Settle the choice of the solver and its preconditioner, by a trial.
    SolverReport
    choose_plan();

    /// After that, about A^-1 times the @p loads: one cycle, or one solve with
    /// the factors.
    void
    precondition(const Vectors &x, const ConstVectors &loads);

    /// For the solves that follow, in place of both of the options'.
    void
    set_tolerance(const double tolerance)
    {
      options.tolerance = options.direct_tolerance = tolerance;
    }

    /// For loads that resemble each other. See EarlierSolutions.
    void
    keep_solutions()
    {
      earlier.emplace(matrix.is_symmetric);
    }

    /// CG is only chosen for a matrix that is known to be.
    bool
    is_positive_definite();

    /// The product with the rows of the free unknowns.
    void
    vmult(DistributedVector &y, const DistributedVector &x) const;

  private:
    /// Returns the norm of A x, which holds the loads and the reactions.
    double
    compute_residual(DistributedVector       &residual,
                     const DistributedVector &x,
                     const DistributedVector &load) const;

    /// Until it converges or the direct solver takes over. Returns the steps.
    unsigned int
    solve_iteratively(DistributedVector &x, const DistributedVector &load);

    /// Whether the krylov_method() converges with the present preconditioner.
    /// It starts from the @p residual of @p x, and adds to the @p steps. The
    /// tolerance is a share of the norm @p first.
    bool
    iterate(DistributedVector       &x,
            const DistributedVector &load,
            DistributedVector       &residual,
            double                   first,
            unsigned int            &steps);

    bool
    has_stronger_preconditioner() const;

    /// How many steps a pass may need, after so many @p steps of this solve.
    unsigned int
    patience(unsigned int steps) const;

    /// After the method has stalled, change to the next plan or throw.
    void
    change_plan(unsigned int steps);

    /// One run of that method from @p x = 0.
    void
    run_krylov_method(dealii::SolverControl   &control,
                      DistributedVector       &x,
                      const DistributedVector &b) const;

    const Factorization &
    factors();

    /// Change to the direct solver because of the @p news, unless its factors
    /// do not fit. CG then gets all the steps that it may have.
    void
    try_direct_solver(const std::string &news);

    void
    solve_directly(const Vectors &x, const ConstVectors &loads);

    const SkeletonMatrix    &matrix;
    const CoarseSpace *const coarse;
    const Constraints       &constraints;
    SolverOptions            options;
    const Communicator      &communicator;
    bool                     is_direct;

    /// The steps grow like the root of lambda / mu.
    const double slowness;

    /// How often the preconditioner has been replaced by a stronger one.
    unsigned int stage = 0;

    /// Why the direct solver was given up, if it was.
    std::string shortage;

    /// The share of the error that a solve with the factors leaves, once it is
    /// known.
    double contraction = 1;

    std::optional<Preconditioner>   preconditioner;
    std::optional<Factorization>    factorization;
    std::optional<EarlierSolutions> earlier;
  };
} // namespace HctVem
