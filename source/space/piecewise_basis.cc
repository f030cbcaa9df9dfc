#include "space/piecewise_basis.h"

namespace HctVem
{
  PiecewiseBasis
  PiecewiseBasis::polynomials(const unsigned int degree)
  {
    return {degree,
            {reference_triangle},
            {Matrix::Identity(n_polynomials(degree), n_polynomials(degree))}};
  }

  PiecewiseBasis
  PiecewiseBasis::projection(const unsigned int exact_degree)
  {
    return {
      exact_degree / 2,
      {reference_triangle},
      {orthonormal_projection(exact_degree / 2, triangle_rule(exact_degree))}};
  }

  Matrix
  PiecewiseBasis::values(const Points &points) const
  {
    std::vector<std::vector<Index>> rows(pieces.size());
    std::vector<Points>             inside(pieces.size());
    for (std::size_t q = 0; q < points.size(); ++q)
      {
        const auto piece =
          std::max_element(pieces.begin(),
                           pieces.end(),
                           [&](const auto &a, const auto &b) {
                             return a.depth(points[q]) < b.depth(points[q]);
                           }) -
          pieces.begin();
        rows[piece].push_back(static_cast<Index>(q));
        inside[piece].push_back(points[q]);
      }

    Matrix table(points.size(), size());
    for (std::size_t p = 0; p < pieces.size(); ++p)
      table(rows[p], Eigen::indexing::all) = values(inside[p], p);
    return table;
  }

  Matrix
  PiecewiseBasis::values(const Points &points, const std::size_t piece) const
  {
    Points local;
    for (const Position point : points)
      local.push_back(pieces[piece].to_reference(point));
    return orthonormal_values(degree, local) * coefficients[piece];
  }

  PiecewiseBasis
  PiecewiseBasis::derivative(const unsigned int direction) const
  {
    PiecewiseBasis result = *this;
    for (std::size_t p = 0; p < pieces.size(); ++p)
      {
        const Position step =
          pieces[p].to_reference(reference_triangle.corners[1 + direction]) -
          pieces[p].to_reference({0, 0});
        const Matrix along_step = step.x * orthonormal_derivative(degree, 0) +
                                  step.y * orthonormal_derivative(degree, 1);
        result.coefficients[p] = along_step * coefficients[p];
      }
    return result;
  }

  PiecewiseBasis
  PiecewiseBasis::combined(const Matrix &weights) const
  {
    PiecewiseBasis result = *this;
    for (Matrix &table : result.coefficients)
      table = table * weights;
    return result;
  }

  Matrix
  PiecewiseBasis::mean_products(const PiecewiseBasis &other) const
  {
    Matrix products = Matrix::Zero(size(), other.size());
    for (std::size_t p = 0; p < pieces.size(); ++p)
      products += 2 * pieces[p].area() * coefficients[p].transpose() *
                  other.coefficients[p];
    return products;
  }

  std::array<Matrix, 4>
  PiecewiseBasis::reference_matrices() const
  {
    const PiecewiseBasis by_x = derivative(0), by_y = derivative(1);
    const Matrix         mixed = by_x.mean_products(by_y);
    return {{by_x.mean_products(by_x),
             mixed + mixed.transpose(),
             by_y.mean_products(by_y),
             mean_products(*this)}};
  }

  Matrix
  PiecewiseBasis::gradients(const Points &points) const
  {
    Matrix both(2 * points.size(), size());
    both << derivative(0).values(points), derivative(1).values(points);
    return both;
  }

  Matrix
  PiecewiseBasis::stacked() const
  {
    const Index n = n_polynomials(degree);
    Matrix      all(static_cast<Index>(pieces.size()) * n, size());
    for (std::size_t p = 0; p < pieces.size(); ++p)
      all.middleRows(static_cast<Index>(p) * n, n) = coefficients[p];
    return all;
  }
} // namespace HctVem
