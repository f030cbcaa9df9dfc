#include <gtest/gtest.h>

#include <boost/math/special_functions/factorials.hpp>

#include "space/polynomials.h"
#include "space/unknowns.h"

namespace HctVem
{
  /// The mean of x^a y^b z^c on the reference simplex is d! a! b! c! / (d + a +
  /// b + c)!.
  TEST(SimplexRules, IntegrateMonomials)
  {
    const auto factorial = [](const unsigned int n) {
      return boost::math::factorial<double>(n);
    };
    for (unsigned int dim = 1; dim <= 3; ++dim)
      for (unsigned int degree = 0; degree <= 17; ++degree)
        for (const Rule &rule :
             {simplex_rule(dim, degree),
              refined_rule(dim, degree < 6 ? 3 : 1, simplex_rule(dim, degree))})
          {
            EXPECT_GT(rule.weights.minCoeff(), 0);
            for (const auto &[a, b, c] : exponents(dim, degree))
              {
                double mean = 0;
                for (Index q = 0; q < rule.weights.size(); ++q)
                  mean += rule.weights[q] * std::pow(rule.points[q].x, a) *
                          std::pow(rule.points[q].y, b) *
                          std::pow(rule.points[q].z, c);
                ASSERT_NEAR(mean * factorial(dim + a + b + c) /
                              (factorial(dim) * factorial(a) * factorial(b) *
                               factorial(c)),
                            1,
                            1e-11)
                  << dim << ' ' << degree;
              }
          }
  }

  TEST(DubinersBasis, IsOrthonormalAndHasItsDerivatives)
  {
    constexpr unsigned int degree = 6;
    for (unsigned int dim = 1; dim <= 3; ++dim)
      {
        const Rule   rule   = simplex_rule(dim, 2 * degree);
        const Matrix values = orthonormal_values(dim, degree, rule.points);
        EXPECT_TRUE((orthonormal_projection(dim, degree, rule) * values)
                      .isIdentity(1e-12));

        for (unsigned int d = 0; d < dim; ++d)
          {
            Points ahead = rule.points, behind = ahead;
            for (std::size_t q = 0; q < ahead.size(); ++q)
              {
                ahead[q][d] += 1e-5;
                behind[q][d] -= 1e-5;
              }
            const Matrix slopes = (orthonormal_values(dim, degree, ahead) -
                                   orthonormal_values(dim, degree, behind)) /
                                  2e-5;
            EXPECT_TRUE((values * orthonormal_derivative(dim, degree, d))
                          .isApprox(slopes, 1e-6));
          }
      }
  }

  TEST(TetrahedronsNodes, AreThoseOfTheTriangleOnEachSide)
  {
    for (unsigned int degree = 1; degree <= max_solid_degree; ++degree)
      for (unsigned int side = 0; side < 4; ++side)
        {
          const Unknowns unknowns{lobatto_nodes(degree), 3};
          const Points   own    = unknowns.boundary_points(),
                       expected = on_side(3, side, unknowns.nodes(2));
          const std::vector<Index> places =
            unknowns.on_face(Split::whole(3), side);
          ASSERT_EQ(places.size(), expected.size());
          for (std::size_t i = 0; i < places.size(); ++i)
            EXPECT_LT(
              norm(own[places[i] - unknowns.n_interior()] - expected[i]),
              1e-14);
        }
  }
} // namespace HctVem
