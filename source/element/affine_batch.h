#pragma once

#include "base/batch.h"
#include "base/geometry.h"

namespace HctVem
{
  /// The two components of a vector field at some points of each cell.
  using VectorBatch = std::array<Batch, 2>;

  /// The components xx, xy, yy of a symmetric tensor field.
  using TensorBatch = std::array<Batch, 3>;

  /// The affine maps from the reference triangle to n_lanes triangles.
  class AffineBatch
  {
  public:
    explicit AffineBatch(const std::array<Triangle, n_lanes> &triangles);

    /// The same triangle in every lane.
    explicit AffineBatch(const Triangle &triangle);

    Triangle
    triangle(Index lane) const;

    /// The images of points, given by their barycentric coordinates.
    VectorBatch
    map(const Matrix &points) const;

    /// Gradients from the derivatives by the reference coordinates.
    VectorBatch
    gradient(const Batch &by_x, const Batch &by_y) const;

    /// |K| J^-1 T J^-T: the tensor T as the reference triangle sees it.
    TensorBatch
    pull_back(const TensorBatch &tensor) const;

    /// pull_back() of the identity, with the components as three rows.
    Batch
    metric() const;

    Lanes area;

    /// J^-1, [reference direction][direction].
    std::array<std::array<Lanes, 2>, 2> inverse;

  private:
    /// [direction], with a row for each corner.
    std::array<Eigen::Array<double, 3, n_lanes, Eigen::RowMajor>, 2> corners;
  };
} // namespace HctVem
