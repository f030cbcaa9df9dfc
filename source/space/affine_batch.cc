#include "space/affine_batch.h"

namespace HctVem
{
  AffineBatch::AffineBatch(const std::array<LaneVector, 3> &points,
                           const LaneVector                &a,
                           const LaneVector                &b)
    : jacobian{{a, b}}
  {
    for (Index c = 0; c < 3; ++c)
      for (Index d = 0; d < 2; ++d)
        corners[d].row(c) = points[c].row(d);

    const Lanes determinant = a.row(0) * b.row(1) - b.row(0) * a.row(1);
    const Lanes scale       = determinant.inverse();
    area                    = determinant.abs() / 2;
    inverse                 = {{{{scale * b.row(1), -scale * b.row(0)}},
                                {{-scale * a.row(1), scale * a.row(0)}}}};
  }

  AffineBatch
  AffineBatch::of(const Triangle &triangle)
  {
    std::array<LaneVector, 3> points;
    for (unsigned int c = 0; c < 3; ++c)
      points[c].colwise() =
        Eigen::Array2d(triangle.corners[c].x, triangle.corners[c].y);
    return {points, points[1] - points[0], points[2] - points[0]};
  }

  LaneVector
  AffineBatch::side(const unsigned int s) const
  {
    if (s == 1)
      return jacobian[1] - jacobian[0];
    return s == 0 ? jacobian[0] : LaneVector(-jacobian[1]);
  }

  Batch
  AffineBatch::metric() const
  {
    Batch result(3, n_lanes);
    for (unsigned int c = 0; c < 3; ++c)
      {
        const auto &a = inverse[c / 2], &b = inverse[(c + 1) / 2];
        result.row(c) = area * (a[0] * b[0] + a[1] * b[1]);
      }
    return result;
  }
} // namespace HctVem
