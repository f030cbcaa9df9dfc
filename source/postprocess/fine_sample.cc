#include "postprocess/fine_sample.h"

namespace HctVem
{
  FineSample::FineSample(const LocalMesh &mesh)
    : area(0)
    , mesh(mesh)
    , rule(triangle_rule(5))
  {
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
      area += mesh.polygon(cell).area();
    area = mesh.communicator.sum(area);
  }

  double
  FineSample::allowance(const std::size_t cell) const
  {
    return 5e5 / static_cast<double>(rule.points.size()) *
           (mesh.polygon(cell).area() / area + 1 / mesh.whole_size.cells);
  }

  double
  FineSample::weight(const std::size_t cell) const
  {
    // Multiples of the golden ratio spread evenly, and alike on any number of
    // ranks.
    const double chance =
                   std::min(allowance(cell) / (mesh.n_corners(cell) - 2), 1.),
                 multiple = mesh.numbers[cell] * 0.6180339887498949;
    return multiple - std::floor(multiple) < chance ? 1 / chance : 0;
  }

  Eigen::Array2d
  FineSample::integrate(const Field      &field,
                        const Transform   transform,
                        const std::size_t cell) const
  {
    const double   density = allowance(cell) / mesh.polygon(cell).area();
    Eigen::Array2d sums    = Eigen::Array2d::Zero();
    boost::container::small_vector<double, 64> x, y, stretches, values;
    const auto                                 triangles = mesh.triangles(cell);
    for (unsigned int piece = 0; piece < triangles.size(); ++piece)
      {
        const Triangle &triangle = triangles[piece];
        const Bending   bending =
          mesh.bending(cell, mesh.split(cell).coarsest(), piece);
        const double n = std::max(
                       std::round(std::sqrt(density * triangle.area())), 1.),
                     small_area = triangle.area() / (n * n);
        for (int row = 0; row < n; ++row)
          {
            // Upright subtriangles take turns with ones that are turned by half
            // a circle.
            x.clear();
            y.clear();
            stretches.clear();
            for (int i = 0; i < 2 * (n - row) - 1; ++i)
              for (const Position p : rule.points)
                {
                  const int      column = i / 2;
                  const Position q      = Position{1. * column, 1. * row} +
                                     (i % 2 == 0 ? p : Position{1, 1} - p);
                  const Bending::Image image = bending((1 / n) * q);
                  const Position site = triangle.from_reference(image.point);
                  stretches.push_back(image.determinant());
                  x.push_back(site.x);
                  y.push_back(site.y);
                }

            values.resize(x.size());
            field.evaluate({x.data(),
                            y.data(),
                            static_cast<Index>(x.size()),
                            {},
                            &mesh.cells[cell].origin},
                           values.data());
            for (std::size_t i = 0; i < values.size(); ++i)
              if (const double term = stretches[i] * transform(values[i]);
                  std::isfinite(term))
                sums +=
                  rule.weights[static_cast<Index>(i % rule.points.size())] *
                  small_area * Eigen::Array2d(term, std::abs(term));
          }
      }
    return sums;
  }
} // namespace HctVem
