#pragma once

#include "solver/coarse_space.h"
#include "solver/linear_solver.h"
#include "system/discrete_problem.h"
#include "system/free_motions.h"

namespace HctVem
{
  /// The discrete problem, with the interior of each cell eliminated.
  class SkeletonSystem : public DiscreteProblem
  {
  public:
    /// Number the unknowns, lay out the matrix and apply the supports.
    SkeletonSystem(const LocalMesh &mesh,
                   const Problem   &problem,
                   const Method    &method);

    /// Sees and may change the equations of some cells, before they are
    /// condensed.
    using Adjustment = std::function<void(const CellBatch &, CellSystem &)>;

    void
    assemble(const Adjustment &adjust = {});

    /// For the assembled matrix.
    std::unique_ptr<LinearSolver>
    linear_solver(const SolverOptions &options) const;

    /// Make room for the solution, which is about as large.
    void
    free_matrices();

    /// Solve on the skeleton, free the matrices, and recover the interiors.
    Solution
    solve(const SolverOptions &options);

    /// The equations of some cells, with their boundary terms.
    CellSystem
    cell_system(const CellBatch &cells) const;

    /// After solve(), the values of the cells' unknowns.
    Batch
    unknowns_on(const CellBatch &cells) const;

    /// Null at degree 1, where the skeleton is that space.
    const CoarseSpace *
    coarse_space() const
    {
      return coarse ? &*coarse : nullptr;
    }

    SkeletonMatrix matrix;

  private:
    /// Set the given values, and pin the free motions.
    Constraints
    fix_values();

    const FreeMotions          free_motions;
    std::optional<CoarseSpace> coarse;
    DistributedVector          load;
    DistributedVector          values;

    /// What condense() returned for each cell, and for each batch the energy of
    /// its cells' own loads.
    CellVectors    couplings;
    Eigen::ArrayXd interior_energies;

    bool may_be_indefinite = false;

  public:
    const Constraints constraints;
  };
} // namespace HctVem
