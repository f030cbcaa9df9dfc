#pragma once

#include "space/affine_batch.h"
#include "space/bending.h"
#include "space/polytope.h"

namespace HctVem
{
  /**
   * The pieces of n_lanes cells, each as an image of the reference simplex. The
   * Batches that go in and out have a block of rows for each piece. Points are
   * given by their barycentric coordinates, [point][corner].
   *
   * Few polyhedra have the same split, so their lanes may differ. A lane with
   * fewer pieces than another is filled up with ones that have no measure.
   */
  class Pieces
  {
  public:
    /// Polygons or simplices with one @p split, which must outlive this object.
    /// Curved cells have a shape for each lane.
    Pieces(const Split              &split,
           std::vector<LaneVector>   given,
           const std::vector<Shape> &shapes          = {},
           bool                      is_axisymmetric = false);

    /// Any cells. Spare lanes repeat the last one.
    explicit Pieces(const std::vector<Polytope> &cells);

    unsigned int
    dim() const
    {
      return split.dim;
    }

    /// The largest @p count(split) of the lanes.
    template <typename Count>
    Index
    largest(const Count &count) const
    {
      auto n = static_cast<Index>(count(split));
      for (Index lane = 1; lane < n_splits; ++lane)
        n = std::max(n, static_cast<Index>(count(*splits[lane])));
      return n;
    }

    bool
    are_curved() const
    {
      return !bendings.empty();
    }

    /// Whether a weight of a rule stands for the same measure all over a piece.
    bool
    are_uniform() const
    {
      return !are_curved() && !is_axisymmetric;
    }

    Index
    size() const
    {
      return static_cast<Index>(maps.size());
    }

    /// Call @p action(split, lanes), where `lanes` picks the columns of a Batch
    /// that have that split.
    template <typename Action>
    void
    for_each_split(const Action &action) const
    {
      if (n_splits == 1)
        action(split, Eigen::indexing::all);
      else
        for (Index lane = 0; lane < n_lanes; ++lane)
          action(*splits[lane], lane);
    }

    /// The map to the straight piece.
    const AffineBatch &
    operator[](const Index piece) const
    {
      return maps[piece];
    }

    VectorBatch
    positions(const Matrix &points) const;

    /// Multiply each block by the measure of its straight piece.
    Batch
    times_measure(Batch values) const;

    /// Multiply by the measure that a weight of 1 stands for at each point.
    Batch
    times_measure(Batch values, const Matrix &points) const;

    /// Multiply by the part of that which a body of revolution adds, 2 pi x.
    Batch
    times_circumference(Batch values, const Matrix &points) const;

    /// Each cell's integral, from the values at the points of a rule.
    Lanes
    integral(const Eigen::VectorXd &weights,
             const Batch           &values,
             const Matrix          &points) const;

    /// The plain mean of each cell's rows.
    Lanes
    mean(const Batch &values) const;

    /// Gradients from the derivatives by the reference coordinates.
    VectorBatch
    gradient(VectorBatch derivatives, const Matrix &points) const;

    /// The gradient of each reference coordinate.
    std::array<VectorBatch, 3>
    reference_gradients(const Matrix &points) const;

    /// |T| J^-1 A J^-T: the tensor A as the reference simplex sees it.
    TensorBatch
    pull_back(const TensorBatch &tensor, const Matrix &points) const;

    /// A field's component along the outward normal at points of one side of
    /// each piece, times the measure that a weight of 1 stands for.
    Batch
    outflow(unsigned int       side,
            const VectorBatch &field,
            const Matrix      &points) const;

    /// What Bending gives at the points.
    struct Images
    {
      VectorBatch point;
      Batch       determinant;
      /// Its rows.
      std::array<VectorBatch, 3> adjugate;
    };

    /// For curved pieces. The result lasts until a call with other points.
    const Images &
    bend(const Matrix &points) const;

    /// Of the straight cells.
    Lanes
    measure() const;

    Lanes
    diameter() const;

    /// In the plane.
    Polygon
    polygon(Index lane) const;

    /// That of lane 0.
    const Split &split;
    /// Each lane's. `n_splits` is 1 if they are all the same, and else n_lanes.
    std::array<const Split *, n_lanes> splits;
    Index                              n_splits = 1;

    /// A lane with fewer repeats its first.
    std::vector<LaneVector> corners;

    /// Whether the plane is turned about the y axis. That changes the
    /// integrals, but not the space.
    bool is_axisymmetric = false;

  private:
    std::vector<AffineBatch> maps;

    /// [piece][lane]
    std::vector<Bending> bendings;

    /// The latest call of bend().
    mutable Matrix bent_points;
    mutable Images images;
  };
} // namespace HctVem
