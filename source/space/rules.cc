#include "space/rules.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <boost/math/special_functions/jacobi.hpp>

namespace HctVem
{
  namespace
  {
    /// Where deal.II's symmetric rules end.
    constexpr unsigned int highest_tabulated_degree = 14;

    /// Gauss's rule in x and Gauss-Jacobi's in y, on the square collapsed at
    /// (0, 1).
    Rule
    collapsed_rule(const unsigned int n)
    {
      const LineRule across = line_rule(n);
      Rule           rule{{}, Eigen::VectorXd(n * n)};
      for (const long double y :
           dealii::Polynomials::jacobi_polynomial_roots<long double>(n, 1, 0))
        {
          const long double slope =
            boost::math::jacobi_prime(n, 1.L, 0.L, 2 * y - 1);
          const auto weight =
            static_cast<double>(1 / (y * (1 - y) * slope * slope));
          for (unsigned int i = 0; i < n; ++i)
            {
              rule.weights[static_cast<Index>(rule.points.size())] =
                weight * across.weights[i];
              rule.points.push_back(
                {static_cast<double>(across.points[i] * (1 - y)),
                 static_cast<double>(y)});
            }
        }
      return rule;
    }

    Eigen::VectorXd
    to_vector(const std::vector<double> &values)
    {
      return Eigen::VectorXd::Map(values.data(),
                                  static_cast<Index>(values.size()));
    }

    std::vector<double>
    abscissas(const dealii::Quadrature<1> &quadrature)
    {
      std::vector<double> points;
      for (const auto &point : quadrature.get_points())
        points.push_back(point[0]);
      return points;
    }
  } // namespace

  LineRule
  line_rule(const unsigned int n)
  {
    const dealii::QGauss<1> gauss(n);
    return {abscissas(gauss), to_vector(gauss.get_weights())};
  }

  Rule
  triangle_rule(const unsigned int exact_degree)
  {
    Rule rule;
    if (exact_degree > highest_tabulated_degree)
      rule = collapsed_rule(exact_degree / 2 + 1);
    else
      {
        const unsigned int degree = std::max(exact_degree, 1U);
        const dealii::QWitherdenVincentSimplex<2> symmetric((degree + 1) / 2,
                                                            degree % 2 == 1);
        rule.weights = to_vector(symmetric.get_weights());
        for (const auto &point : symmetric.get_points())
          rule.points.push_back({point[0], point[1]});
      }
    rule.weights /= rule.weights.sum();
    return rule;
  }

  Rule
  symmetric_rule(const unsigned int exact_degree)
  {
    return exact_degree > highest_tabulated_degree ?
             composite_rule(triangle_pieces(), exact_degree) :
             triangle_rule(exact_degree);
  }

  Rule
  composite_rule(const std::vector<Triangle> &pieces,
                 const unsigned int           exact_degree)
  {
    const Rule  base = triangle_rule(exact_degree);
    const Index n    = base.weights.size();
    Rule rule{{}, Eigen::VectorXd(n * static_cast<Index>(pieces.size()))};
    for (const Triangle &piece : pieces)
      {
        rule.weights.segment(static_cast<Index>(rule.points.size()), n) =
          2 * piece.area() * base.weights;
        for (const Position point : base.points)
          rule.points.push_back(piece.from_reference(point));
      }
    return rule;
  }

  const std::vector<Triangle> &
  triangle_pieces()
  {
    static const auto pieces = [] {
      std::vector<Triangle> pieces;
      for (unsigned int s = 0; s < 3; ++s)
        {
          const Segment side = reference_triangle.side(s);
          pieces.push_back(
            {{{side.from, side.to, reference_triangle.centre()}}});
        }
      return pieces;
    }();
    return pieces;
  }

  std::vector<double>
  lobatto_nodes(const unsigned int degree)
  {
    return abscissas(dealii::QGaussLobatto<1>(degree + 1));
  }

  std::vector<double>
  equidistant_nodes(const unsigned int degree)
  {
    std::vector<double> nodes;
    for (unsigned int i = 0; i <= degree; ++i)
      nodes.push_back(1. * i / degree);
    return nodes;
  }

  Points
  lattice(const unsigned int degree)
  {
    Points points;
    for (unsigned int j = 0; j <= degree; ++j)
      for (unsigned int i = 0; i + j <= degree; ++i)
        {
          const double x = 1. * i / degree;
          points.push_back({x, i + j == degree ? 1 - x : 1. * j / degree});
        }
    return points;
  }

  std::vector<std::array<unsigned int, 3>>
  lattice_triangles(const unsigned int degree)
  {
    // The lattice has degree + 1 - j points in its row j.
    std::vector<std::array<unsigned int, 3>> triangles;
    for (unsigned int j = 0, row = 0; j < degree; row += degree + 1 - j++)
      for (unsigned int i = 0; i + j < degree; ++i)
        {
          const unsigned int here = row + i, above = here + degree + 1 - j;
          triangles.push_back({{here, here + 1, above}});
          if (i + j + 1 < degree)
            triangles.push_back({{here + 1, above + 1, above}});
        }
    return triangles;
  }

  Position
  just_inside(const Triangle &piece, const Position point)
  {
    return point + 1e-13 * (piece.centre() - point);
  }

  Points
  on_side(const unsigned int side, const std::vector<double> &parameters)
  {
    Points points;
    for (const double t : parameters)
      {
        Position point = reference_triangle.side(side).at(t);
        if (side == 1) // makes the opposite corner's weight exactly zero
          point.y = 1 - point.x;
        points.push_back(point);
      }
    return points;
  }

  Matrix
  barycentric(const Points &points)
  {
    Matrix table(points.size(), 3);
    for (Index q = 0; q < table.rows(); ++q)
      table.row(q) = Eigen::RowVector3d(barycentric(points[q]).data());
    return table;
  }
} // namespace HctVem
