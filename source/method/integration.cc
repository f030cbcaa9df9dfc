#include "method/integration.h"

namespace HctVem
{
  LoadRule
  LoadRule::quadrature(const PiecewiseBasis &basis, const Rule &rule)
  {
    return {barycentric(rule.points),
            basis.values(rule.points).transpose() * rule.weights.asDiagonal(),
            rule.weights};
  }

  LoadRule
  LoadRule::for_source(const PiecewiseBasis &basis,
                       unsigned int          degree,
                       const bool            interpolated,
                       const RuleChoice      choice)
  {
    if (choice.is_rich && !interpolated)
      return quadrature(basis, basis.rule(rich_exactness(basis.degree)));

    // On regular polygons, the solution of degree 1 converges to its
    // interpolant at order 4. Projecting the source onto P_1 would spoil that.
    if (!interpolated && choice.has_polygons)
      degree = std::max(degree, 2U);

    const Rule   exact               = basis.rule(basis.degree + degree);
    const Matrix against_polynomials = quadrature(basis, exact).weights *
                                       orthonormal_values(degree, exact.points);
    if (interpolated)
      return {barycentric(lattice(degree)),
              against_polynomials * orthonormal_interpolation(degree),
              orthonormal_interpolation(degree).row(0)};

    const Rule samples = triangle_rule(2 * degree);
    return {barycentric(samples.points),
            against_polynomials * orthonormal_projection(degree, samples),
            samples.weights};
  }
} // namespace HctVem
