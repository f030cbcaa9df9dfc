#include "element/affine_batch.h"

namespace HctVem
{
  AffineBatch::AffineBatch(const std::array<Triangle, n_lanes> &triangles)
  {
    for (Index lane = 0; lane < n_lanes; ++lane)
      for (Index c = 0; c < 3; ++c)
        {
          corners[0](c, lane) = triangles[lane].corners[c].x;
          corners[1](c, lane) = triangles[lane].corners[c].y;
        }

    const auto jacobian = [&](const unsigned int i, const Index j) -> Lanes {
      return corners[i].row(j + 1) - corners[i].row(0);
    };
    const Lanes determinant =
      jacobian(0, 0) * jacobian(1, 1) - jacobian(0, 1) * jacobian(1, 0);
    const Lanes scale = determinant.inverse();
    area              = determinant.abs() / 2;
    inverse           = {{{{scale * jacobian(1, 1), -scale * jacobian(0, 1)}},
                          {{-scale * jacobian(1, 0), scale * jacobian(0, 0)}}}};
  }

  AffineBatch::AffineBatch(const Triangle &triangle)
    : AffineBatch([&] {
      std::array<Triangle, n_lanes> copies;
      copies.fill(triangle);
      return copies;
    }())
  {
  }

  Triangle
  AffineBatch::triangle(const Index lane) const
  {
    Triangle triangle;
    for (Index c = 0; c < 3; ++c)
      triangle.corners[c] = {corners[0](c, lane), corners[1](c, lane)};
    return triangle;
  }

  VectorBatch
  AffineBatch::map(const Matrix &points) const
  {
    return {{apply(points, corners[0]), apply(points, corners[1])}};
  }

  VectorBatch
  AffineBatch::gradient(const Batch &by_x, const Batch &by_y) const
  {
    VectorBatch result;
    for (unsigned int d = 0; d < 2; ++d)
      result[d] =
        by_x.rowwise() * inverse[0][d] + by_y.rowwise() * inverse[1][d];
    return result;
  }

  TensorBatch
  AffineBatch::pull_back(const TensorBatch &tensor) const
  {
    const auto component = [&](const auto &a, const auto &b) -> Batch {
      const Lanes xx = area * a[0] * b[0],
                  xy = area * (a[0] * b[1] + a[1] * b[0]),
                  yy = area * a[1] * b[1];
      return tensor[0].rowwise() * xx + tensor[1].rowwise() * xy +
             tensor[2].rowwise() * yy;
    };
    return {{component(inverse[0], inverse[0]),
             component(inverse[0], inverse[1]),
             component(inverse[1], inverse[1])}};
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
