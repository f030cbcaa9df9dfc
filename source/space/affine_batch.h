#pragma once

#include "base/batch.h"
#include "base/geometry.h"

namespace HctVem
{
  /// The two components of a vector field at some points of each cell.
  using VectorBatch = std::array<Batch, 2>;

  /// The components xx, xy, yy of a symmetric tensor field.
  using TensorBatch = std::array<Batch, 3>;

  /// A point or vector for each cell.
  using LaneVector = Eigen::Array<double, 2, n_lanes, Eigen::RowMajor>;

  /// The affine maps from the reference triangle to n_lanes triangles.
  struct AffineBatch
  {
    /// @p a and @p b lead from corner 0 to the other two. They may have more
    /// digits than the differences of @p points.
    AffineBatch(const std::array<LaneVector, 3> &points,
                const LaneVector                &a,
                const LaneVector                &b);

    /// The same triangle in every lane.
    static AffineBatch
    of(const Triangle &triangle);

    /// From corner @p s to the next.
    LaneVector
    side(unsigned int s) const;

    /// |K| J^-1 J^-T, with the components xx, xy, yy as three rows.
    Batch
    metric() const;

    Lanes area;

    /// J^-1, [reference direction][direction].
    std::array<std::array<Lanes, 2>, 2> inverse;

    /// [direction], with a row for each corner.
    std::array<Eigen::Array<double, 3, n_lanes, Eigen::RowMajor>, 2> corners;

    /// The columns of J.
    std::array<LaneVector, 2> jacobian;
  };
} // namespace HctVem
