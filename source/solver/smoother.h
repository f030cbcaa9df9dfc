#pragma once

#include "solver/constraints.h"
#include "solver/skeleton_matrix.h"

namespace HctVem
{
  /**
   * Gauss-Seidel by nodes, so that each edge or face is solved for as a whole.
   * The nodes that ranks share come first and take a Jacobi step. Each sweep is
   * one pass over the stored half of the matrix.
   */
  class Smoother
  {
  public:
    Smoother(const SkeletonMatrix &matrix, const Constraints &constraints);

    /**
     * Sweep from x = 0. Both @p x and @p b get current ghost entries, and
     * @p residual gets this rank's part of b - A x.
     */
    void
    forward(DistributedVector       &x,
            const DistributedVector &b,
            DistributedVector       &residual) const;

    /// The adjoint sweep, from an @p x with current ghost entries. Neither
    /// vector keeps them.
    void
    backward(DistributedVector       &x,
             const DistributedVector &b,
             DistributedVector       &scratch) const;

  private:
    void
    sum_shared_blocks();

    const SkeletonMatrix &matrix;

    /// Laid out like SkeletonMatrix::diagonal, and zero for fixed unknowns.
    Eigen::VectorXd inverses;
  };
} // namespace HctVem
