#pragma once

#include "solver/constraints.h"
#include "solver/skeleton_matrix.h"

namespace HctVem
{
  /**
   * Gauss-Seidel by clusters of nodes that the matrix ties together, such as a
   * short edge and its ends, or the two long edges of a thin face. Smoother
   * evens out their differences, but cannot move them jointly. The nodes that
   * ranks share are in no cluster.
   */
  class ClusterSmoother
  {
  public:
    ClusterSmoother() = default;

    ClusterSmoother(const SkeletonMatrix &matrix,
                    const Constraints    &constraints);

    /// Improve @p x, and keep this rank's part of its @p residual current.
    void
    forward(DistributedVector &x, DistributedVector &residual) const;

    /// The adjoint sweep, for an @p x with current ghost entries.
    void
    backward(DistributedVector &x, const DistributedVector &b) const;

  private:
    struct Cluster
    {
      /// Its local indices, and all that the matrix joins them to, ascending.
      std::vector<unsigned int> rows;
      std::vector<unsigned int> columns;

      /// The whole rows, and the inverse of their diagonal block.
      Matrix entries;
      Matrix inverse;
    };

    void
    copy_rows(const SkeletonMatrix &matrix);

    std::vector<Cluster> clusters;
  };
} // namespace HctVem
