#pragma once

#include "element/affine_batch.h"
#include "element/split.h"

namespace HctVem
{
  /**
   * The pieces of n_lanes cells with one split, each as an image of the
   * reference triangle. The Batches that go in and out have a block of rows for
   * each piece.
   */
  class Pieces
  {
  public:
    /// @p split must outlive this object.
    Pieces(const Split &split, std::vector<LaneVector> given);

    Index
    size() const
    {
      return static_cast<Index>(maps.size());
    }

    const AffineBatch &
    operator[](const Index piece) const
    {
      return maps[piece];
    }

    /// The images of points, given by their barycentric coordinates.
    VectorBatch
    positions(const Matrix &points) const;

    /// Multiply each block by the area of its piece.
    Batch
    times_area(Batch values) const;

    /// Each cell's integral, from the values at the points of a rule.
    Lanes
    integral(const Eigen::VectorXd &weights, const Batch &values) const;

    /// Gradients from the derivatives by the reference coordinates.
    VectorBatch
    gradient(Batch by_x, Batch by_y) const;

    /// |T| J^-1 A J^-T: the tensor A as the reference triangle sees it.
    TensorBatch
    pull_back(const TensorBatch &tensor) const;

    Lanes
    area() const;

    Lanes
    diameter() const;

    Polygon
    polygon(Index lane) const;

    const Split            &split;
    std::vector<LaneVector> corners;

  private:
    std::vector<AffineBatch> maps;
  };
} // namespace HctVem
