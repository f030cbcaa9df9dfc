#pragma once

#include "solver/constraints.h"
#include "solver/skeleton_matrix.h"

namespace HctVem
{
  /// The space of degree 1 within the skeleton's, and the skeleton matrix
  /// restricted to it. Its functions are linear on edges and triangles, and
  /// harmonic on polygons.
  class CoarseSpace
  {
  public:
    CoarseSpace(const Skeleton &fine,
                const Unknowns &unknowns,
                bool            is_symmetric = true);

    /// Like SkeletonMatrix::add().
    void
    add(const CellBatch &cells, const Batch &entries, Index offset);

    /// Those of the @p fine skeleton's vertices.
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
    using Corners = boost::container::small_vector<unsigned int, 8>;

    /// The coarse functions of some cells, [corner][unknown of the boundary].
    Batch
    hat_functions(const Pieces &cells) const;

    /// Call @p action(first fine index, its corners' coarse indices, weights)
    /// for each edge and face. The weights are [unknown][corner].
    template <typename Action>
    void
    for_each_link(const Action &action) const;

    /// Link the edge or face at @p place of a cell with a Turn.
    void
    add_turned_link(std::size_t    cell,
                    unsigned int   place,
                    Entity         kind,
                    unsigned int   first,
                    const Corners &corners);

    const ByEntity sizes;

    /// The barycentric coordinates of the nodes inside an edge and a triangle.
    const Eigen::MatrixX2d edge_weights;
    const Eigen::MatrixX3d triangle_weights;

    /// For each node, its first fine index, and the coarse indices of its
    /// corners. A polygon has their number in between.
    std::array<std::vector<unsigned int>, n_entity_kinds> links;

    /// The other nodes' entries of the prolongation: the fine index, the coarse
    /// one, and the weight.
    std::vector<std::tuple<unsigned int, unsigned int, double>> turned_links;
  };
} // namespace HctVem
