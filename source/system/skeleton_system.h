#pragma once

#include "solver/coarse_space.h"
#include "solver/linear_solver.h"
#include "system/boundary.h"
#include "system/floating.h"
#include "system/point_terms.h"
#include "system/solution.h"

namespace HctVem
{
  /// The discrete problem, with the interior of each cell eliminated.
  class SkeletonSystem
  {
  public:
    /// Number the unknowns, lay out the matrix and apply Dirichlet's
    /// conditions.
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

    /// Solve on the skeleton and recover the interiors.
    Solution
    solve(const SolverOptions &options);

    /// The equations of some cells, with their boundary terms.
    CellSystem
    cell_system(const CellBatch &cells) const;

    /// After solve(), the values of the cells' unknowns.
    Batch
    unknowns_on(const CellBatch &cells) const;

    /// The function with the @p unknowns that are given for each batch.
    Solution
    solution_from(
      const std::function<Batch(const CellBatch &)> &unknowns) const;

    /// Null at degree 1, where the skeleton is that space.
    const CoarseSpace *
    coarse_space() const
    {
      return coarse ? &*coarse : nullptr;
    }

    const LocalMesh                       &mesh;
    const Problem                         &problem;
    const Method                          &method;
    const FloatingParts                    floating;
    const std::shared_ptr<const DofLayout> layout;
    const Skeleton                        &skeleton;
    SkeletonMatrix                         matrix;

  private:
    /// Set the given values, and hold one vertex of each floating part at zero.
    Constraints
    fix_values();

    /// The part of the mesh that each local index belongs to.
    std::vector<unsigned int>
    parts_of_indices() const;

    /// Take from the load of each floating part the imbalance that quadrature
    /// leaves.
    void
    balance_load();

    /// See Solution::point_inflows.
    std::vector<double>
    point_inflows(const DistributedVector &reactions) const;

    const NaturalConditions    natural_conditions;
    const PointTerms           point_terms;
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
