#pragma once

#include <atomic>

#include "spectrum/davidson.h"
#include "system/skeleton_system.h"
#include "system/whole_vectors.h"

namespace HctVem
{
  /**
   * The problem K u = lambda M u as a Pencil. For a shift sigma below all
   * eigenvalues, A = K - sigma M is positive definite, and the lowest lambda
   * give the largest mu = 1 / (lambda - sigma).
   *
   * A cell's A = [L L^T, B^T; B, C] has the interior first. The unknowns w with
   * @f[ u_i = L^{-T} w - (L L^T)^{-1} B^T u_s @f]
   * turn it into the identity and the skeleton's matrix, so that the
   * LinearSolver's preconditioner serves all of A. The pencil acts on
   * WholeVectors of u_s and w.
   */
  class ModalSystem
  {
  public:
    /// Assemble. @p mass is the method for Problem::mass().
    ModalSystem(const LocalMesh &mesh,
                const Problem   &problem,
                const Method    &method,
                const Method    &mass,
                double           shift);

    /// Set up the solver, and tell whether the shift is below all eigenvalues.
    bool
    prepare(const SolverOptions &options);

    /// It refers to this object.
    Pencil
    pencil();

    /// After this, only function() may be called.
    void
    free_matrices();

    /// The function with the unknowns @p x, or its negative: the largest value
    /// on the skeleton is positive.
    Solution
    function(WholeVector x) const;

    const double shift;

    /// Of all solves.
    SolverReport report;

    SkeletonSystem system;

  private:
    /// Shift the cells' equations, and keep their masses in the new unknowns.
    void
    transform(const CellBatch &cells,
              CellSystem      &equations,
              const Method    &mass);

    using OnSkeleton =
      std::function<void(const Vectors &results, const Vectors &given)>;

    /// Replace the skeleton's part of the vectors @p x, in the free directions.
    void
    map_skeleton(Eigen::Ref<Columns> x, const OnSkeleton &map);

    void
    multiply_by_mass(Eigen::Ref<Columns> x);

    const WholeVectors            vectors;
    std::unique_ptr<LinearSolver> solver;

    /// The mass of u_s, and on each cell the columns of w.
    SkeletonMatrix skeleton_mass;
    CellVectors    interior_masses;

    /// On each cell, the transpose of the map from w and u_s to u_i.
    CellVectors to_interior;

    std::atomic<bool> has_indefinite_cell = false;

    /// For map_skeleton().
    std::vector<DistributedVector> inputs, outputs;
  };
} // namespace HctVem
