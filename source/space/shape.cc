#include "space/shape.h"

#include <Eigen/LU>

#include <map>

namespace HctVem
{
  namespace
  {
    /// q and its two derivatives, by Horner's rule.
    std::array<Position, 3>
    evaluate(const Bulge &bulge, const double u, const double v)
    {
      const std::size_t n_rows =
        bulge.corners.size() == 2 ? 1 : bulge.order - 2;
      Position value, by_u, by_v;
      auto     coefficient = bulge.q.rbegin();
      for (std::size_t j = n_rows; j-- > 0;)
        {
          Position row, slope;
          for (std::size_t i = bulge.corners.size() + j; i <= bulge.order; ++i)
            {
              slope = row + u * slope;
              row   = *coefficient++ + u * row;
            }
          by_u  = slope + v * by_u;
          by_v  = value + v * by_v;
          value = row + v * value;
        }
      return {{value, by_u, by_v}};
    }

    /// Vandermonde's matrix of the nodes, factorized.
    Eigen::PartialPivLU<Eigen::MatrixXd>
    interpolation(const unsigned int n_corners, const unsigned int order)
    {
      const std::vector<Weights> nodes = Bulge::nodes(n_corners, order);
      Eigen::MatrixXd            matrix(nodes.size(), nodes.size());
      Eigen::Index               row = 0;
      for (const auto &[a, b, c, unused] : nodes)
        {
          for (unsigned int j = 0, column = 0; column < nodes.size(); ++j)
            for (unsigned int i = 0; n_corners + i + j <= order; ++i)
              matrix(row, column++) = a * b * (n_corners == 3 ? c : 1) *
                                      std::pow(b - a, i) *
                                      std::pow(2 * c - a - b, j);
          ++row;
        }
      return matrix.partialPivLu();
    }
  } // namespace

  std::vector<Weights>
  Bulge::nodes(const unsigned int n_corners, const unsigned int order)
  {
    std::vector<Weights> nodes;
    for (unsigned int c = n_corners - 2; c < (n_corners == 2 ? 1 : order); ++c)
      for (unsigned int b = 1; b + c < order; ++b)
        nodes.push_back(
          {{1. * (order - b - c) / order, 1. * b / order, 1. * c / order}});
    return nodes;
  }

  Bulge
  Bulge::through(Corners                      corners,
                 const unsigned int           order,
                 const std::vector<Position> &offsets)
  {
    static const auto solvers = [] {
      std::map<std::pair<std::size_t, unsigned int>,
               Eigen::PartialPivLU<Eigen::MatrixXd>>
        all;
      for (const unsigned int n : {2, 3})
        for (unsigned int p = n; p <= Curve::max_order; ++p)
          all.emplace(std::pair(n, p), interpolation(n, p));
      return all;
    }();

    const auto &solver = solvers.at({corners.size(), order});
    Bulge       bulge{std::move(corners), order, offsets};
    for (unsigned int d = 0; d < 3; ++d)
      {
        const Eigen::VectorXd q = solver.solve(Eigen::VectorXd::NullaryExpr(
          solver.rows(), [&](const Eigen::Index i) { return offsets[i][d]; }));
        for (Eigen::Index i = 0; i < q.size(); ++i)
          bulge.q[i][d] = q[i];
      }
    return bulge;
  }

  Shape::Offset
  Shape::operator()(const Weights &weights) const
  {
    Offset sum;
    for (const Bulge &bulge : bulges)
      {
        const Bulge::Corners &own     = bulge.corners;
        const bool            is_edge = own.size() == 2;
        const double          a = weights[own[0]], b = weights[own[1]],
                     c = is_edge ? 1 : weights[own[2]], all = a * b * c;
        const auto [q, by_u, by_v] = evaluate(bulge, b - a, 2 * c - a - b);
        const auto add = [&](const unsigned int i, const Position slope) {
          sum.slopes[own[i]] = sum.slopes[own[i]] + slope;
        };
        sum.value = sum.value + all * q;
        add(0, b * c * q - all * (by_u + by_v));
        add(1, a * c * q + all * (by_u - by_v));
        if (!is_edge)
          add(2, a * b * q + 2 * all * by_v);
      }
    return sum;
  }

  unsigned int
  Shape::order() const
  {
    unsigned int order = 1;
    for (const Bulge &bulge : bulges)
      order = std::max(order, bulge.order);
    return order;
  }

  double
  Shape::reach() const
  {
    // The product of the weights and any monomial stay below 1/4 together.
    double sum = 0;
    for (const Bulge &bulge : bulges)
      for (const Position coefficient : bulge.q)
        sum += norm(coefficient) / 4;
    return sum;
  }
} // namespace HctVem
