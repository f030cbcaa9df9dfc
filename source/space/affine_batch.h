#pragma once

#include "base/simplex.h"
#include "base/tensors.h"

namespace HctVem
{
  /// The affine maps from the reference simplex to n_lanes simplices.
  struct AffineBatch
  {
    /// The caller sets the corners and the `jacobian`, and then calls invert().
    /// That may have more digits than the differences of the corners.
    explicit AffineBatch(const unsigned int dim)
      : dim(dim)
    {
    }

    /// The same simplex in every lane.
    static AffineBatch
    of(const Simplex &simplex);

    void
    set_corner(const Index c, const LaneVector &point)
    {
      for (Index d = 0; d < dim; ++d)
        corners[d].row(c) = point.row(d);
    }

    void
    invert();

    /// The outward normal of side @p s, times the side's measure.
    LaneVector
    area_vector(unsigned int s) const;

    /// An entry of |K| J^-1 J^-T.
    Lanes
    metric(const unsigned int a, const unsigned int b) const
    {
      Lanes sum = inverse[a][0] * inverse[b][0];
      for (unsigned int d = 1; d < dim; ++d)
        sum += inverse[a][d] * inverse[b][d];
      return measure * sum;
    }

    /// All of them, with a row for each component.
    Batch
    metric() const;

    /// What each of a tensor's components is multiplied by in the entry (a, b)
    /// of Pieces::pull_back().
    Symmetric<Lanes>
    pull_back_factors(unsigned int a, unsigned int b, bool is_scalar) const;

    unsigned int dim;
    /// The area or the volume.
    Lanes measure;
    /// J^-1, [reference direction][direction].
    std::array<std::array<Lanes, 3>, 3> inverse;
    /// [direction], with a row for each corner.
    std::array<Eigen::Array<double, 4, n_lanes, Eigen::RowMajor>, 3> corners;
    /// The columns of J.
    std::array<LaneVector, 3> jacobian;
  };

  inline Eigen::Array3d
  to_array(const Position p)
  {
    return {p.x, p.y, p.z};
  }

  inline Eigen::Vector3d
  to_vector(const Position p)
  {
    return to_array(p);
  }

  inline Position
  in_lane(const LaneVector &vector, const Index lane)
  {
    return {vector(0, lane), vector(1, lane), vector(2, lane)};
  }
} // namespace HctVem
