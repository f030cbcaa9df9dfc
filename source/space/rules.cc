#include "space/rules.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <boost/math/special_functions/jacobi.hpp>
#include <map>

namespace HctVem
{
  namespace
  {
    /// Where deal.II's symmetric rules end, by dimension.
    constexpr std::array<unsigned int, 4> highest_tabulated_degree{
      {0, 0, 14, 10}};

    /// Gauss-Jacobi's rule in the last direction, times ever smaller copies of
    /// this rule in one dimension less.
    Rule
    collapsed_rule(const unsigned int dim, const unsigned int n)
    {
      if (dim == 0)
        return {Points(1), Eigen::VectorXd::Ones(1)};

      const Rule across = collapsed_rule(dim - 1, n);
      Rule       rule{{}, Eigen::VectorXd(n * across.weights.size())};
      // In long double, this rule comes out wrong under Valgrind.
      for (const double y :
           dealii::Polynomials::jacobi_polynomial_roots<double>(n, dim - 1, 0))
        {
          const double slope =
            boost::math::jacobi_prime(n, dim - 1., 0., 2 * y - 1);
          rule.weights.segment(static_cast<Index>(rule.points.size()),
                               across.weights.size()) =
            across.weights / (y * (1 - y) * slope * slope);
          for (const Position point : across.points)
            rule.points.emplace_back((1 - y) * point)[dim - 1] = y;
        }
      return rule;
    }

    Eigen::VectorXd
    to_weights(const std::vector<double> &values)
    {
      return Eigen::VectorXd::Map(values.data(),
                                  static_cast<Index>(values.size()));
    }

    template <int dim>
    Rule
    tabulated_rule(const unsigned int degree)
    {
      const dealii::QWitherdenVincentSimplex<dim> symmetric((degree + 1) / 2,
                                                            degree % 2 == 1);
      Rule rule{Points(symmetric.size()), to_weights(symmetric.get_weights())};
      for (unsigned int q = 0; q < symmetric.size(); ++q)
        for (unsigned int d = 0; d < dim; ++d)
          rule.points[q][d] = symmetric.point(q)[d];
      return rule;
    }

    using Steps = std::array<unsigned int, 3>;

    /// Call @p action for the points of lattice(), times the @p degree.
    template <typename Action>
    void
    for_each_lattice_point(const unsigned int dim,
                           const unsigned int degree,
                           const Action      &action)
    {
      for (unsigned int l = 0; l <= (dim > 2 ? degree : 0); ++l)
        for (unsigned int j = 0; j <= (dim > 1 ? degree - l : 0); ++j)
          for (unsigned int i = 0; i + j + l <= degree; ++i)
            action(Steps{{i, j, l}});
    }

    /**
     * Call @p action with the corners of each of Freudenthal's simplices, in
     * the same units. From its first corner, such a simplex takes the steps
     * e_0, e_1 - e_0 and e_2 - e_1 once each, in any order that stays inside.
     */
    template <typename Action>
    void
    for_each_lattice_simplex(const unsigned int dim,
                             const unsigned int degree,
                             const Action      &action)
    {
      for_each_lattice_point(dim, degree - 1, [&](const Steps &first) {
        Steps order{{0, 1, 2}};
        do
          {
            std::array<Steps, 4> corners{{first}};
            bool                 is_inside = true;
            for (unsigned int c = 0; c < dim; ++c)
              {
                ++(corners[c + 1] = corners[c])[order[c]];
                is_inside &=
                  order[c] == 0 || corners[c + 1][order[c] - 1]-- > 0;
              }
            if (((order[0] > order[1]) != (order[0] > order[2])) !=
                (order[1] > order[2]))
              std::swap(corners[0], corners[1]);
            if (is_inside)
              action(corners);
          }
        while (std::next_permutation(order.begin(), order.begin() + dim));
      });
    }

    Position
    to_position(const Steps &steps, const double degree)
    {
      return {steps[0] / degree, steps[1] / degree, steps[2] / degree};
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
    return {abscissas(gauss), to_weights(gauss.get_weights())};
  }

  Rule
  simplex_rule(const unsigned int dim, const unsigned int exact_degree)
  {
    const unsigned int degree = std::max(exact_degree, 1U);
    Rule               rule   = degree > highest_tabulated_degree[dim] ?
                                  collapsed_rule(dim, degree / 2 + 1) :
                                dim == 2 ? tabulated_rule<2>(degree) :
                                           tabulated_rule<3>(degree);
    rule.weights /= rule.weights.sum();
    return rule;
  }

  Rule
  symmetric_rule(const unsigned int exact_degree)
  {
    const Rule rule = simplex_rule(2, exact_degree);
    return exact_degree > highest_tabulated_degree[2] ?
             composite_rule(simplex_pieces(2), rule) :
             rule;
  }

  Rule
  composite_rule(const std::vector<Simplex> &pieces, const Rule &rule)
  {
    const Index  n     = rule.weights.size();
    const double whole = reference_simplex(pieces[0].dim()).measure();
    Rule all{{}, Eigen::VectorXd(n * static_cast<Index>(pieces.size()))};
    all.points.reserve(all.weights.size());
    for (const Simplex &piece : pieces)
      {
        all.weights.segment(static_cast<Index>(all.points.size()), n) =
          piece.measure() / whole * rule.weights;
        for (const Position point : rule.points)
          all.points.push_back(piece.from_reference(point));
      }
    return all;
  }

  const std::vector<Simplex> &
  simplex_pieces(const unsigned int dim)
  {
    const auto split = [](const Simplex &whole) {
      std::vector<Simplex> pieces;
      for (unsigned int s = 0; s <= whole.dim(); ++s)
        pieces.emplace_back(whole.facet(s)).corners.push_back(whole.centre());
      return pieces;
    };
    static const std::array pieces{split(reference_simplex(2)),
                                   split(reference_simplex(3))};
    return pieces[dim - 2];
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
  lattice(const unsigned int dim, const unsigned int degree)
  {
    Points points;
    for_each_lattice_point(dim, degree, [&](const Steps &steps) {
      points.push_back(to_position(steps, degree));
    });
    return points;
  }

  std::vector<std::array<unsigned int, 4>>
  lattice_simplices(const unsigned int dim, const unsigned int degree)
  {
    std::map<Steps, unsigned int> numbers;
    for_each_lattice_point(dim, degree, [&](const Steps &steps) {
      numbers.emplace(steps, numbers.size());
    });

    std::vector<std::array<unsigned int, 4>> simplices;
    for_each_lattice_simplex(
      dim, degree, [&](const std::array<Steps, 4> &corners) {
        simplices.emplace_back();
        for (unsigned int c = 0; c <= dim; ++c)
          simplices.back()[c] = numbers[corners[c]];
      });
    return simplices;
  }

  Rule
  refined_rule(const unsigned int dim,
               const unsigned int degree,
               const Rule        &rule)
  {
    std::vector<Simplex> parts;
    for_each_lattice_simplex(
      dim, degree, [&](const std::array<Steps, 4> &corners) {
        parts.emplace_back();
        for (unsigned int c = 0; c <= dim; ++c)
          parts.back().corners.push_back(to_position(corners[c], degree));
      });
    return composite_rule(parts, rule);
  }

  Position
  just_inside(const Simplex &piece, const Position point)
  {
    return point + 1e-13 * (piece.centre() - point);
  }

  Points
  on_side(const unsigned int side, const std::vector<double> &parameters)
  {
    Points points;
    for (const double t : parameters)
      points.push_back({t});
    return on_side(2, side, points);
  }

  Points
  on_side(const unsigned int dim, const unsigned int side, const Points &points)
  {
    const Simplex facet = reference_simplex(dim).facet(side);
    Points        result;
    for (const Position point : points)
      result.push_back(facet.from_reference(point));
    return result;
  }

  Matrix
  barycentric(const Points &points)
  {
    Matrix table(points.size(), 4);
    for (Index q = 0; q < table.rows(); ++q)
      table.row(q) = Eigen::RowVector4d(barycentric(points[q]).data());
    // A point of a side must not leave the cell by rounding.
    return (table.array().abs() < 1e-15).select(0, table);
  }
} // namespace HctVem
