#pragma once

#include "problem/field.h"

namespace HctVem
{
  /// Values at some points, with their derivatives by u and by its gradient.
  struct Jet
  {
    /// Add @p factor times the derivatives of @p other.
    template <typename Factor>
    void
    add_slopes(const Jet &other, const Factor &factor)
    {
      for (std::size_t s = 0; s < slopes.size(); ++s)
        if (other.slopes[s].rows() > 0 && slopes[s].rows() > 0)
          slopes[s] += factor * other.slopes[s];
        else if (other.slopes[s].rows() > 0)
          slopes[s] = factor * other.slopes[s];
    }

    /// Add @p a times @p factor, which is a number or a Batch.
    template <typename Factor>
    Jet &
    add(const Jet &a, const Factor &factor)
    {
      if (value.rows() > 0)
        value += a.value * factor;
      else
        value = a.value * factor;
      add_slopes(a, factor);
      return *this;
    }

    /// Add the product.
    Jet &
    add(const Jet &a, const Jet &b)
    {
      add_slopes(b, a.value);
      return add(a, b.value);
    }

    /// No rows stand for zero.
    Batch                 value{};
    RegionalField::Slopes slopes{};
  };

  using VectorJet = boost::container::static_vector<Jet, 3>;
} // namespace HctVem
