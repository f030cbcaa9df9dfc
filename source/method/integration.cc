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
      return quadrature(basis,
                        basis.rule(rich_exactness(choice.dim, basis.degree)));

    // On regular polygons, the solution of degree 1 converges to its
    // interpolant at order 4. Projecting the source onto P_1 would spoil that.
    if (!interpolated && choice.has_polygons && choice.dim == 2)
      degree = std::max(degree, 2U);

    const Rule   exact = basis.rule(basis.degree + degree);
    const Matrix against_polynomials =
      quadrature(basis, exact).weights *
      orthonormal_values(choice.dim, degree, exact.points);
    if (interpolated)
      {
        const Points nodes = lattice(choice.dim, degree);
        const Matrix interpolation =
          orthonormal_interpolation(choice.dim, degree, nodes);
        return {barycentric(nodes),
                against_polynomials * interpolation,
                interpolation.row(0)};
      }

    const Rule samples = simplex_rule(choice.dim, 2 * degree);
    return {barycentric(samples.points),
            against_polynomials *
              orthonormal_projection(choice.dim, degree, samples),
            samples.weights};
  }
} // namespace HctVem
