#pragma once

#include "space/affine_batch.h"
#include "space/bending.h"

namespace HctVem
{
  /**
   * The pieces of n_lanes cells with one split, each as an image of the
   * reference triangle. The Batches that go in and out have a block of rows for
   * each piece. Points are given by their barycentric coordinates,
   * [point][corner].
   */
  class Pieces
  {
  public:
    /// For each lane, the sides of its cell. It is empty if all are straight.
    using CurvedSides = std::vector<std::vector<Curve>>;

    /// @p split must outlive this object.
    Pieces(const Split            &split,
           std::vector<LaneVector> given,
           const CurvedSides      &sides = {});

    bool
    are_curved() const
    {
      return !bendings.empty();
    }

    Index
    size() const
    {
      return static_cast<Index>(maps.size());
    }

    /// The map to the straight piece.
    const AffineBatch &
    operator[](const Index piece) const
    {
      return maps[piece];
    }

    VectorBatch
    positions(const Matrix &points) const;

    /// Multiply each block by the area of its straight piece.
    Batch
    times_area(Batch values) const;

    /// Multiply by the area that a weight of 1 stands for at each point.
    Batch
    times_area(Batch values, const Matrix &points) const;

    /// Each cell's integral, from the values at the points of a rule.
    Lanes
    integral(const Eigen::VectorXd &weights,
             const Batch           &values,
             const Matrix          &points) const;

    /// Gradients from the derivatives by the reference coordinates.
    VectorBatch
    gradient(Batch by_x, Batch by_y, const Matrix &points) const;

    /// |T| J^-1 A J^-T: the tensor A as the reference triangle sees it.
    TensorBatch
    pull_back(const TensorBatch &tensor, const Matrix &points) const;

    /// A field's component along the outward normal at points of one side,
    /// times the length that a weight of 1 stands for.
    Batch
    outflow(Split::PieceSide   place,
            const VectorBatch &field,
            const Matrix      &points) const;

    /// What Bending gives at the points.
    struct Images
    {
      Batch
      determinant() const
      {
        return by_x[0] * by_y[1] - by_x[1] * by_y[0];
      }

      VectorBatch point;
      VectorBatch by_x;
      VectorBatch by_y;
    };

    /// For curved pieces: @p n of them, from @p first on.
    Images
    bend(const Matrix &points, Index first, Index n) const;

    /// Of the straight cells.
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

    /// [piece][lane]
    std::vector<Bending> bendings;
  };
} // namespace HctVem
