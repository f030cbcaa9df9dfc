#pragma once

#include <string>
#include <vector>

namespace HctVem
{
  /// The values that the colours of a picture stand for.
  struct ColourScale
  {
    /// For a function from @p smallest to @p largest, with the values of its
    /// @p pixels, which are minus infinity outside it. A peak that few of them
    /// show is cut off, since the rest would be all of one colour.
    static ColourScale
    fit(std::vector<double> pixels, double smallest, double largest);

    /// From 0 to 1 within the scale.
    double
    share(const double value) const
    {
      return (value - lowest) / (highest - lowest);
    }

    /// 1, 2 or 5 times a power of ten. It gives up to eight ticks.
    double
    tick_distance() const;

    std::vector<double>
    ticks() const;

    /// With enough digits to tell the ticks apart.
    std::string
    label(double value) const;

    /// The ends of the scale.
    double lowest  = 0;
    double highest = 0;

    /// Those of the function, which are past the others if it is cut off.
    double smallest = lowest;
    double largest  = highest;
  };
} // namespace HctVem
