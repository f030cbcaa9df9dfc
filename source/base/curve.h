#pragma once

#include <vector>

#include "base/geometry.h"

namespace HctVem
{
  /// An edge: its chord plus t (1 - t) q(2 t - 1), with a polynomial q, for t
  /// from 0 to 1.
  struct Curve
  {
    static constexpr unsigned int max_order = 10;

    Curve(const Segment &chord = {})
      : chord(chord)
    {
    }

    /// The polynomial through some @p nodes, at ascending @p parameters from 0
    /// to 1.
    static Curve
    through(const std::vector<Position> &nodes,
            const std::vector<double>   &parameters);

    bool
    is_straight() const
    {
      return order == 1;
    }

    /// q and its derivative.
    std::array<Position, 2>
    bulge(const double s) const
    {
      Position value, slope;
      for (unsigned int i = order - 1; i-- > 0;)
        {
          slope = value + s * slope;
          value = q[i] + s * value;
        }
      return {{value, slope}};
    }

    Position
    at(const double t) const
    {
      return chord.at(t) + t * (1 - t) * bulge(2 * t - 1)[0];
    }

    /// The derivative by t.
    Position
    tangent(const double t) const
    {
      const auto [value, slope] = bulge(2 * t - 1);
      return chord.to - chord.from + (1 - 2 * t) * value +
             2 * t * (1 - t) * slope;
    }

    Position
    normal(const double t) const
    {
      return Segment{{}, tangent(t)}.normal();
    }

    /// The parameter of the point that is nearest to @p p, which must be close.
    double
    nearest(const Position p) const
    {
      double t = chord.nearest(p);
      for (unsigned int step = 0; step < 20 && !is_straight(); ++step)
        t = std::clamp(
          t + dot(p - at(t), tangent(t)) / dot(tangent(t), tangent(t)), 0., 1.);
      return t;
    }

    double
    distance(const Position p) const
    {
      return is_straight() ? chord.distance(p) : norm(p - at(nearest(p)));
    }

    /// The stretch between two parameters.
    Curve
    part(const double start, const double end) const
    {
      std::vector<Position> nodes;
      std::vector<double>   parameters;
      for (unsigned int i = 0; i <= order; ++i)
        {
          parameters.push_back((1 - std::cos(M_PI * i / order)) / 2);
          nodes.push_back(at(start + parameters[i] * (end - start)));
        }
      return through(nodes, parameters);
    }

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int)
    {
      archive &chord.from &chord.to &order &q;
    }

    Segment chord;

    /// The degree in t.
    unsigned int order = 1;

    /// The coefficients of 1, s, s^2 and so on.
    std::array<Position, max_order - 1> q{};
  };

  inline Curve
  Curve::through(const std::vector<Position> &nodes,
                 const std::vector<double>   &parameters)
  {
    Curve curve({nodes.front(), nodes.back()});
    curve.order          = nodes.size() - 1;
    const unsigned int n = curve.order - 1;
    const auto         s = [&](const unsigned int i) {
      return 2 * parameters[i + 1] - 1;
    };
    auto &q = curve.q;
    for (unsigned int i = 0; i < n; ++i)
      {
        const double t = parameters[i + 1];
        q[i]           = 1 / (t * (1 - t)) *
               (nodes[i + 1] - nodes[0] - t * (nodes.back() - nodes[0]));
      }

    // Bjorck and Pereyra: Newton's divided differences, and from them the
    // coefficients.
    for (unsigned int j = 1; j < n; ++j)
      for (unsigned int i = n - 1; i >= j; --i)
        q[i] = 1 / (s(i) - s(i - j)) * (q[i] - q[i - 1]);
    for (unsigned int j = n; j-- > 0;)
      for (unsigned int i = j; i + 1 < n; ++i)
        q[i] = q[i] - s(j) * q[i + 1];
    return curve;
  }
} // namespace HctVem
