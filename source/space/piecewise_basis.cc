#include "space/piecewise_basis.h"

namespace HctVem
{
  PiecewiseBasis
  PiecewiseBasis::polynomials(const unsigned int dim, const unsigned int degree)
  {
    const Index n = n_polynomials(dim, degree);
    return {degree, {reference_simplex(dim)}, {Matrix::Identity(n, n)}};
  }

  PiecewiseBasis
  PiecewiseBasis::projection(const unsigned int dim,
                             const unsigned int exact_degree)
  {
    return {exact_degree / 2,
            {reference_simplex(dim)},
            {orthonormal_projection(
              dim, exact_degree / 2, simplex_rule(dim, exact_degree))}};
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
    return orthonormal_values(dim(), degree, local) * coefficients[piece];
  }

  PiecewiseBasis
  PiecewiseBasis::derivative(const unsigned int direction) const
  {
    PiecewiseBasis result = *this;
    for (std::size_t p = 0; p < pieces.size(); ++p)
      {
        const Position step =
          pieces[p].to_reference(
            reference_simplex(dim()).corners[1 + direction]) -
          pieces[p].to_reference({0, 0});
        Matrix along_step = step.x * orthonormal_derivative(dim(), degree, 0);
        for (unsigned int d = 1; d < dim(); ++d)
          along_step += step[d] * orthonormal_derivative(dim(), degree, d);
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
      products += pieces[p].measure() / reference_simplex(dim()).measure() *
                  coefficients[p].transpose() * other.coefficients[p];
    return products;
  }

  std::vector<Matrix>
  PiecewiseBasis::reference_matrices() const
  {
    std::vector<Matrix> matrices;
    for (unsigned int a = 0; a < dim(); ++a)
      for (unsigned int b = 0; b <= a; ++b)
        {
          const Matrix mixed = derivative(a).mean_products(derivative(b));
          matrices.push_back(a == b ? mixed :
                                      Matrix(mixed + mixed.transpose()));
        }
    matrices.push_back(mean_products(*this));
    return matrices;
  }

  Matrix
  PiecewiseBasis::gradients(const Points &points) const
  {
    const auto n = static_cast<Index>(points.size());
    Matrix     all(dim() * n, size());
    for (unsigned int d = 0; d < dim(); ++d)
      all.middleRows(d * n, n) = derivative(d).values(points);
    return all;
  }

  Matrix
  PiecewiseBasis::stacked() const
  {
    const Index n = n_polynomials(dim(), degree);
    Matrix      all(static_cast<Index>(pieces.size()) * n, size());
    for (std::size_t p = 0; p < pieces.size(); ++p)
      all.middleRows(static_cast<Index>(p) * n, n) = coefficients[p];
    return all;
  }
} // namespace HctVem
