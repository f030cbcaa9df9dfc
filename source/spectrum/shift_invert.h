#pragma once

#include <atomic>

#include "spectrum/lanczos.h"
#include "system/skeleton_system.h"

namespace HctVem
{
  /// Some eigenpairs in ascending order, and how well they are known.
  struct Modes
  {
    /// Orthonormal with the weight rho.
    std::vector<Solution> solutions;

    /// For each, the norm of A u - lambda M u with the weight M^-1, over
    /// lambda - shift. A true eigenvalue lies within this share of that
    /// distance.
    std::vector<double> residuals;

    /// About how far the rounding of the matrix's entries moves the values.
    double rounding = 0;
  };

  /**
   * The eigenvalue problem A u = lambda M u as a standard one, by shift and
   * invert.
   *
   * Each cell's mass matrix has a Cholesky factorization R_K^T R_K. Let R u
   * list the vectors R_K u of all cells, so that M = R^T R. Then
   * @f[ T = R (A - \sigma M)^{-1} R^T @f]
   * is symmetric. Its eigenvalues are 1 / (lambda - sigma) and zeros. Its
   * vectors belong to the cells, so no two ranks share an entry.
   *
   * A product with T is one solve with the load R^T x. Condensation turns that
   * load into W x on the skeleton, whose matrix is S, and leaves
   * @f[ T = W^T S^{-1} W + D. @f]
   * The matrices W and D have a block for each cell. R_K is upper triangular,
   * with the interior unknowns first, so D acts only on a cell's first entries.
   */
  class ShiftInvert
  {
  public:
    /// Assemble. @p mass is the method for Problem::mass().
    ShiftInvert(const LocalMesh &mesh,
                const Problem   &problem,
                const Method    &method,
                const Method    &mass,
                double           shift);

    /// Set up the solver, and tell whether the shift is below all eigenvalues.
    bool
    prepare(const SolverOptions &options);

    /// T.
    SymmetricOperator
    as_operator();

    /// That many eigenvalues of T are not zero.
    double
    n_free_unknowns() const;

    /// The Rayleigh-Ritz modes in the span of the solutions for the loads R^T
    /// @p x.
    Modes
    modes(const Columns &x);

    const double shift;

    /// Of all solves.
    SolverReport report;

  private:
    /// Shift the cells' equations, and keep their blocks.
    void
    transform(const CellBatch &cells,
              CellSystem      &equations,
              const Method    &mass);

    /// The first @p n of the cells' entries of @p x, [column][entry].
    Batch
    on_cells(const CellBatch &cells, const ColumnsView &x, Index n) const;

    /// It leaves W x in `loads`, and S^-1 W x in `values`.
    void
    vmult(Eigen::Ref<Columns> y, const ColumnsView &x);

    /// The function with the skeleton's @p trace, and with the load R^T @p x in
    /// the cells.
    Solution
    recover(const DistributedVector &trace, const Eigen::VectorXd &x) const;

    SkeletonSystem                system;
    const Index                   n_interior;
    std::unique_ptr<LinearSolver> solver;

    /// Where each batch starts in a vector of T.
    std::vector<Index> starts{0};

    /// The blocks of W^T and of D.
    CellVectors skeleton_blocks;
    CellVectors interior_blocks;

    /// What gives the interior unknowns, from the skeleton's and then from x.
    CellVectors couplings;

    std::atomic<bool> has_indefinite_cell = false;

    std::vector<DistributedVector> loads;
    std::vector<DistributedVector> values;
  };
} // namespace HctVem
