#pragma once

#include "solver/aggregation.h"
#include "solver/trilinos.h"

namespace HctVem
{
  /**
   * A W-cycle of algebraic multigrid for a skeleton of vertices. Each rank
   * first coarsens its inner unknowns alone, for as long as they far outnumber
   * the shared ones. That needs no messages, and less than half of ML's time.
   * The shared unknowns pass through these levels untouched, and ML takes what
   * is left.
   *
   * The finest level of a symmetric matrix is for the caller to smooth.
   */
  class Multigrid
  {
  public:
    Multigrid(const SkeletonMatrix &matrix, const Constraints &constraints);

    /// Add to the own and the ghost entries of @p x. Each rank has a part of
    /// the @p residual.
    void
    correct(DistributedVector &x, const DistributedVector &residual) const;

  private:
    struct Level
    {
      /// To the finer level.
      SparseRows prolongation;

      /// Of the rank's part of the matrix. The inverses are zero for shared
      /// unknowns.
      SparseRows      lower;
      Eigen::VectorXd diagonal;
      Eigen::VectorXd inverses;

      mutable Eigen::VectorXd x, b, residual;
    };

    void
    add_level(SparseRows               prolongation,
              const SparseRows        &matrix,
              const std::vector<bool> &is_shared);

    /// Correct @p x from the level @p l and all coarser ones.
    void
    correct(std::size_t l, double *x, const double *residual) const;

    std::vector<Level> levels;

    /// Works on the unknowns of the last level, if that has any.
    LinearMap                 ml;
    mutable DistributedVector last_b, last_x;
  };
} // namespace HctVem
