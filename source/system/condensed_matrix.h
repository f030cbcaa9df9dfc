#pragma once

#include "method/transport.h"
#include "solver/linear_solver.h"
#include "system/whole_vectors.h"

namespace HctVem
{
  /**
   * A matrix with the interiors eliminated, for any number of loads that are
   * not yet known. It need not be symmetric. A cell's matrix [A B; C D], with
   * the interior first, leaves D - C A^-1 B on the skeleton.
   */
  class CondensedMatrix
  {
  public:
    using Cells = std::function<Transport::Derivative(const CellBatch &)>;

    CondensedMatrix(const DiscreteProblem &discrete,
                    const WholeVectors    &vectors,
                    const Constraints     &constraints,
                    bool                   is_symmetric);

    /// In place of any earlier matrix.
    void
    assemble(const Cells &matrices, const SolverOptions &options);

    /// The fixed entries of @p x come with it, and the others are zero.
    SolverReport
    solve(WholeVector &x, const WholeVector &load, double tolerance);

    /// Whether the matrix is symmetric, and has a negative eigenvalue.
    bool
    is_indefinite()
    {
      return matrix.is_symmetric && may_be_indefinite &&
             !solver->is_positive_definite();
    }

  private:
    /// Keep the cells' `factors`, and return what is left.
    CellMatrix
    condense(const CellBatch &cells, const CellMatrix &whole);

    /// A^-1, C A^-1, and the transpose of A^-1 B. With symmetry, the last two
    /// are one.
    enum class Factor
    {
      inverse,
      left,
      right
    };

    LaneMatrix
    factor(std::size_t batch, Factor which) const;

    /// C A^-1 times the load on the interiors of a batch.
    Batch
    condensed_load(std::size_t batch, const BatchView &interior) const;

    const DiscreteProblem &discrete;
    const WholeVectors    &vectors;
    const BatchIndices    &batches;
    const Constraints     &constraints;

    SkeletonMatrix              matrix;
    std::optional<CoarseSpace>  coarse;
    std::optional<LinearSolver> solver;
    bool                        may_be_indefinite = false;

    /// Each Factor in turn.
    CellVectors factors;
  };
} // namespace HctVem
