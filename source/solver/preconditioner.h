#pragma once

#include <optional>

#include "solver/smoother.h"
#include "solver/trilinos.h"

namespace HctVem
{
  /// The skeleton matrix restricted to the functions that are linear on each
  /// edge.
  class CoarseSpace
  {
  public:
    /// @p edge_nodes are the positions of an edge's unknowns, with both ends.
    CoarseSpace(const Topology            &topology,
                const std::vector<double> &edge_nodes);

    /// Like SkeletonMatrix::add().
    void
    add(const CellBatch &cells, const Batch &entries, Index offset);

    /// The positions of an edge's inner unknowns.
    const Eigen::VectorXd positions;

    const Skeleton skeleton;
    SkeletonMatrix matrix;

  private:
    /// From a cell's packed skeleton matrix to its packed coarse one.
    Table restriction;
  };

  /// Multigrid on the coarse space, between two sweeps of the smoother.
  class Preconditioner
  {
  public:
    /// Without unknowns on the edges, @p coarse is null: the skeleton is that
    /// space.
    Preconditioner(const SkeletonMatrix &matrix,
                   const CoarseSpace    *coarse,
                   const Constraints    &constraints);

    void
    vmult(DistributedVector &x, const DistributedVector &b) const;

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

    void
    link(const Skeleton &fine, const Skeleton &coarse);

    void
    restrict_residual() const;

    void
    add_correction(DistributedVector &x) const;

    const SkeletonMatrix      &coarse_matrix;
    const Eigen::VectorXd      positions;
    const Smoother             smoother;
    std::optional<Constraints> coarse_constraints;
    Inverse                    multigrid;
    std::vector<VertexLink>    vertices;
    std::vector<EdgeLink>      edges;

    mutable DistributedVector residual;
    mutable DistributedVector coarse_residual;
    mutable DistributedVector correction;
  };
} // namespace HctVem
