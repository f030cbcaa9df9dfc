#include "method/heat_content.h"

namespace HctVem
{
  bool
  HeatContent::exists(const RegionalField &density)
  {
    return density.any(&Field::uses_u) && !density.any(&Field::uses_gradient) &&
           !density.any(&Field::uses_time);
  }

  HeatContent::HeatContent(const RegionalField &density, const Mesh &mesh)
    : density(density)
    , signals(signals_in_cells(density, Signal::u, mesh))
  {
  }

  void
  HeatContent::cover(const double low, const double high)
  {
    const double margin = std::max({high - low, 1e-3 * std::abs(high), 1e-30});
    if (!std::isfinite(margin))
      return;
    if (knots.empty())
      add_knots(low - margin, high + margin);
    if (low - margin < knots.front())
      add_knots(low - 3 * margin, knots.front());
    if (high + margin > knots.back())
      add_knots(knots.back(), high + 3 * margin);
  }

  void
  HeatContent::add_knots(const double low, const double high)
  {
    std::vector<double> ahead{low, high};
    for (const Feature &feature : find_features(signals, low, high))
      if (feature.is_switch || std::isfinite(feature.width))
        ahead.insert(ahead.end(), {feature.before, feature.after});
    std::sort(ahead.rbegin(), ahead.rend());

    const double shortest = 1e-12 * std::max(-low, high);
    for (knots.push_back(low); !ahead.empty();)
      if (const double a = knots.back(), b = ahead.back();
          b - a > shortest && knots.size() < 100'000 && !is_resolved(a, b))
        ahead.push_back((a + b) / 2);
      else
        {
          knots.push_back(b);
          ahead.pop_back();
        }
    std::sort(knots.begin(), knots.end());
  }

  bool
  HeatContent::is_resolved(const double a, const double b) const
  {
    // Lobatto's rule of the same order sees a peak at either end.
    const double                   inner = std::sqrt(3. / 28);
    const Eigen::Vector<double, 5> weights(9, 49, 64, 49, 9);
    Eigen::ArrayXd                 u(9);
    u << Eigen::Array4d::Map(rule.points.data()), 0, 0.5 - inner, 0.5,
      0.5 + inner, 1;
    u = a * (1 - u) + b * u;
    return std::none_of(
      signals.begin(), signals.end(), [&](const Signal &signal) {
        const Eigen::VectorXd rho   = signal(u);
        const double          gauss = rule.weights.dot(rho.head<4>());
        return std::abs(weights.dot(rho.tail<5>()) / 180 - gauss) >
               1e-8 * rho.cwiseAbs().maxCoeff();
      });
  }

  Batch
  HeatContent::change(CellPoints points, Batch from, const Batch &to) const
  {
    const auto next_knot = [&](const double u, const double goal) {
      if (goal > u)
        {
          const auto knot = std::upper_bound(knots.begin(), knots.end(), u);
          return knot == knots.end() ? goal : std::min(goal, *knot);
        }
      const auto knot = std::lower_bound(knots.begin(), knots.end(), u);
      return knot == knots.begin() ? goal : std::max(goal, *(knot - 1));
    };

    Batch sum = Batch::Zero(to.rows(), n_lanes), u;
    points.u  = &u;
    while (((to - from).abs() > 0).any())
      {
        const Batch next = from.binaryExpr(to, next_knot);
        for (Index q = 0; q < rule.weights.size(); ++q)
          {
            u = from + rule.points[q] * (next - from);
            sum += rule.weights[q] * (next - from) * density.values(points);
          }
        from = next;
      }
    return sum;
  }
} // namespace HctVem
