#pragma once

#include <deal.II/base/function.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/vector.h>

#include <map>

namespace HctVem
{
  /**
   * The problem -div(K grad u) + c u = f with its boundary conditions.
   *
   * The functions are not copied, and are called from several threads. A
   * `Functions::ConstantFunction` takes the fastest path. A boundary id with
   * no condition has zero flux.
   */
  struct EllipticProblem
  {
    /// A function that may be missing.
    using FunctionPointer = const dealii::Function<2> *;

    /// The condition K grad u . n + alpha u = g.
    struct Robin
    {
      /// alpha.
      FunctionPointer alpha = nullptr;

      /// g.
      FunctionPointer value = nullptr;
    };

    /// K, with one component or with xx, xy, yy. It is 1 if missing.
    FunctionPointer diffusion = nullptr;

    /// c. It is 0 if missing.
    FunctionPointer reaction = nullptr;

    /// f. It is 0 if missing.
    FunctionPointer source = nullptr;

    /// The conditions u = g.
    std::map<dealii::types::boundary_id, FunctionPointer> dirichlet;

    /// The conditions K grad u . n = g.
    std::map<dealii::types::boundary_id, FunctionPointer> neumann;

    /// The conditions of Robin's kind.
    std::map<dealii::types::boundary_id, Robin> robin;
  };

  /// What solve() knows besides the solution.
  struct SolveInfo
  {
    /// Whether the direct solver gave the result.
    bool is_direct = false;

    /// Steps of the conjugate gradient method.
    unsigned int iterations = 0;

    /// a(u, u), with the terms of Robin's conditions.
    double energy = 0;

    /// The integral of K grad u . n for each boundary id. They balance the
    /// source.
    std::map<dealii::types::boundary_id, double> fluxes;

    /// What round-off and the solver leave open of the fluxes, as a share of
    /// the magnitudes of all fluxes and sources.
    double flux_uncertainty = 0;
  };

  /**
   * Solve @p problem with the fast solver of the program `hct-vem`.
   *
   * Threads may call it at the same time, and then take turns.
   *
   * @param dof_handler has FE_HCTVirtual on a serial `Triangulation` without
   *   hanging nodes, in any numbering. MPI must be initialized, since Trilinos
   * needs it.
   * @param problem is checked, and bad data cause a `std::exception`.
   * @param solution is resized and gets the unknowns. Where only Neumann
   *   conditions hold, it has mean zero.
   * @param tolerance is the relative residual at which to stop.
   */
  SolveInfo
  solve(const dealii::DoFHandler<2> &dof_handler,
        const EllipticProblem       &problem,
        dealii::Vector<double>      &solution,
        double                       tolerance = 1e-12);
} // namespace HctVem
