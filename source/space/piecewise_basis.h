#pragma once

#include <vector>

#include "space/polynomials.h"

namespace HctVem
{
  /// Functions on the reference triangle that are polynomials on each of its
  /// pieces.
  struct PiecewiseBasis
  {
    /// orthonormal_values()'s functions, with the whole triangle as the only
    /// piece.
    static PiecewiseBasis
    polynomials(unsigned int degree);

    /**
     * Polynomials whose combination with the values at triangle_rule()'s points
     * is the L2 projection onto the degree exact_degree / 2.
     */
    static PiecewiseBasis
    projection(unsigned int exact_degree);

    Index
    size() const
    {
      return coefficients[0].cols();
    }

    /// A rule made of one for each piece.
    Rule
    rule(const unsigned int exact_degree) const
    {
      return composite_rule(pieces, exact_degree);
    }

    /// The values, [point][function]. On a seam either piece may answer.
    Matrix
    values(const Points &points) const;

    /// The values of one piece's polynomials.
    Matrix
    values(const Points &points, std::size_t piece) const;

    /// The derivatives by the reference coordinate x (0) or y (1).
    PiecewiseBasis
    derivative(unsigned int direction) const;

    /// The combinations of the functions that the columns of @p weights give.
    PiecewiseBasis
    combined(const Matrix &weights) const;

    /// The means over the triangle of the products with @p other's functions.
    Matrix
    mean_products(const PiecewiseBasis &other) const;

    /// The means of u_x v_x, u_x v_y + u_y v_x, u_y v_y and u v.
    std::array<Matrix, 4>
    reference_matrices() const;

    /// The derivatives by x at all points, and below them those by y.
    Matrix
    gradients(const Points &points) const;

    /// The `coefficients` of all pieces, one below the other.
    Matrix
    stacked() const;

    unsigned int          degree = 0;
    std::vector<Triangle> pieces;

    /// In each piece's own orthonormal basis, [piece][polynomial][function].
    std::vector<Matrix> coefficients;
  };
} // namespace HctVem
