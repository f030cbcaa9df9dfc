#pragma once

#include "solver/constraints.h"
#include "solver/skeleton_matrix.h"

namespace HctVem
{
  /// The functions on the skeleton that are linear on each edge, and the
  /// skeleton matrix restricted to them.
  class CoarseSpace
  {
  public:
    /// @p edge_nodes are the positions of an edge's unknowns, with both ends.
    CoarseSpace(const Skeleton &fine, const std::vector<double> &edge_nodes);

    /// Like SkeletonMatrix::add().
    void
    add(const CellBatch &cells, const Batch &entries, Index offset);

    /// The vertices among the @p fine skeleton's fixed nodes.
    Constraints
    restrict_constraints(const Constraints &fine) const;

    /// From each rank's part of a residual to the whole coarse one.
    void
    restrict_residual(DistributedVector       &coarse,
                      const DistributedVector &fine) const;

    /// Add a coarse function to the own and the ghost entries of @p fine.
    void
    prolongate_and_add(DistributedVector       &fine,
                       const DistributedVector &coarse) const;

    const Skeleton skeleton;
    SkeletonMatrix matrix;

  private:
    /// Local indices of a node on the skeleton and of its vertices in the
    /// coarse space.
    struct VertexLink
    {
      unsigned int fine;
      unsigned int coarse;
    };

    struct EdgeLink
    {
      unsigned int fine;
      unsigned int from;
      unsigned int to;
    };

    /// The positions of an edge's inner unknowns.
    const Eigen::VectorXd positions;

    std::vector<VertexLink> vertices;
    std::vector<EdgeLink>   edges;
  };
} // namespace HctVem
