#include "element/piecewise_basis.h"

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
  PiecewiseBasis::projection(const std::vector<Triangle> &pieces,
                             const unsigned int           exact_degree)
  {
    PiecewiseBasis basis{exact_degree / 2, pieces, {}};
    const Matrix   block =
      orthonormal_projection(basis.degree, triangle_rule(exact_degree));
    const auto n_pieces = static_cast<Index>(pieces.size());
    for (Index p = 0; p < n_pieces; ++p)
      basis.coefficients
        .emplace_back(Matrix::Zero(block.rows(), n_pieces * block.cols()))
        .middleCols(p * block.cols(), block.cols()) = block;
    return basis;
  }

  Matrix
  PiecewiseBasis::values(const Points &points) const
  {
    Matrix table(points.size(), size());
    for (Index q = 0; q < table.rows(); ++q)
      {
        const auto piece = std::max_element(
          pieces.begin(), pieces.end(), [&](const auto &a, const auto &b) {
            return a.depth(points[q]) < b.depth(points[q]);
          });
        table.row(q) = values({points[q]}, piece - pieces.begin());
      }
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

  Matrix
  PiecewiseBasis::means() const
  {
    Matrix row = Matrix::Zero(1, size());
    for (std::size_t p = 0; p < pieces.size(); ++p)
      row += 2 * pieces[p].area() * coefficients[p].row(0);
    return row;
  }
} // namespace HctVem
