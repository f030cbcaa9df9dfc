#pragma once

#include <vector>

#include "space/rules.h"

namespace HctVem
{
  /// The dimension of P_degree in two variables; zero for degree -1.
  constexpr Index
  n_polynomials(const Index degree)
  {
    return (degree + 1) * (degree + 2) / 2;
  }

  /**
   * Dubiner's basis of P_degree on the reference triangle, [point][function].
   * It is sorted by degree and starts with 1, and the means of its products
   * form the identity matrix.
   */
  Matrix
  orthonormal_values(unsigned int degree, const Points &points);

  /// The matrix that differentiates by x (0) or y (1) in that basis.
  const Matrix &
  orthonormal_derivative(unsigned int degree, unsigned int direction);

  /// From values at the points of @p rule to the coefficients of their L2
  /// projection.
  Matrix
  orthonormal_projection(unsigned int degree, const Rule &rule);

  /// From values at lattice(degree) to the coefficients of their interpolant.
  Matrix
  orthonormal_interpolation(unsigned int degree);

  /// Lagrange's polynomials of one variable, [point][node].
  Matrix
  lagrange_values(const std::vector<double> &nodes,
                  const std::vector<double> &points);
} // namespace HctVem
