#pragma once

#include <vector>

#include "space/polynomials.h"

namespace HctVem
{
  /// Functions on the reference simplex that are polynomials on each of its
  /// pieces.
  struct PiecewiseBasis
  {
    /// orthonormal_values()'s functions, with the whole simplex as the only
    /// piece.
    static PiecewiseBasis
    polynomials(unsigned int dim, unsigned int degree);

    /**
     * Polynomials whose combination with the values at simplex_rule()'s points
     * is the L2 projection onto the degree exact_degree / 2.
     */
    static PiecewiseBasis
    projection(unsigned int dim, unsigned int exact_degree);

    unsigned int
    dim() const
    {
      return pieces[0].dim();
    }

    Index
    size() const
    {
      return coefficients[0].cols();
    }

    /// A rule made of one for each piece.
    Rule
    rule(const unsigned int exact_degree) const
    {
      return composite_rule(pieces, simplex_rule(dim(), exact_degree));
    }

    /// The values, [point][function]. On a seam either piece may answer.
    Matrix
    values(const Points &points) const;

    /// The values of one piece's polynomials.
    Matrix
    values(const Points &points, std::size_t piece) const;

    /// The derivatives by a reference coordinate.
    PiecewiseBasis
    derivative(unsigned int direction) const;

    /// The combinations of the functions that the columns of @p weights give.
    PiecewiseBasis
    combined(const Matrix &weights) const;

    /// The means over the simplex of the products with @p other's functions.
    Matrix
    mean_products(const PiecewiseBasis &other) const;

    /// The means of what each component of a TensorBatch K multiplies in K grad
    /// u . grad v, and then of u v.
    std::vector<Matrix>
    reference_matrices() const;

    /// The derivatives by x at all points, and below them those by y and by z.
    Matrix
    gradients(const Points &points) const;

    /// The `coefficients` of all pieces, one below the other.
    Matrix
    stacked() const;

    unsigned int         degree = 0;
    std::vector<Simplex> pieces;

    /// In each piece's own orthonormal basis, [piece][polynomial][function].
    std::vector<Matrix> coefficients;
  };
} // namespace HctVem
