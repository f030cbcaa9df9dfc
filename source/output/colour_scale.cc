#include "output/colour_scale.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/text.h"

namespace HctVem
{
  ColourScale
  ColourScale::fit(std::vector<double> pixels,
                   const double        smallest,
                   const double        largest)
  {
    // Round-off in a constant function is not worth colours.
    const double size = std::max(std::abs(smallest), std::abs(largest));
    if (largest - smallest <= 1e-9 * size + 1e-300)
      {
        const double margin = size > 1e-300 ? size / 10 : 1;
        return {smallest - margin, largest + margin, smallest, largest};
      }

    ColourScale scale{smallest, largest};
    const auto  range = [&] { return scale.highest - scale.lowest; };
    pixels.erase(std::remove(pixels.begin(), pixels.end(), -HUGE_VAL),
                 pixels.end());
    if (pixels.empty())
      return scale;

    // First cut to what the pixels show, and then to all but a few of them. But
    // if those are nearly level, the few are a thin layer and all there is to
    // see.
    const auto ranked = [&](const std::size_t rank) {
      std::nth_element(pixels.begin(),
                       pixels.begin() + static_cast<std::ptrdiff_t>(rank),
                       pixels.end());
      return pixels[rank];
    };
    for (const auto &[n_cut, least] :
         {std::pair(std::size_t(0), 1e-6), std::pair(pixels.size() / 200, 0.1)})
      if (const double low = ranked(n_cut),
          high             = ranked(pixels.size() - 1 - n_cut);
          high - low > least * range() && high - low < range() * 2 / 3)
        scale = {low, high, smallest, largest};

    // An end is a round value, or the true one if that is near.
    const double step = scale.tick_distance() / 2;
    const double low  = step * std::floor(scale.lowest / step),
                 high = step * std::ceil(scale.highest / step);
    return {smallest < low - step ? low : smallest,
            largest > high + step ? high : largest,
            smallest,
            largest};
  }

  double
  ColourScale::tick_distance() const
  {
    const double least = (highest - lowest) / 7,
                 power = std::pow(10., std::floor(std::log10(least)));
    for (const double factor : {1, 2, 5})
      if (factor * power >= least)
        return factor * power;
    return 10 * power;
  }

  std::string
  ColourScale::label(const double value) const
  {
    const double      size   = std::max(std::abs(lowest), std::abs(highest));
    const std::string format = concatenate(
      "%.",
      std::max(4L, 2 + std::lround(std::log10(size / tick_distance()))),
      'g');
    return format_figure(format.c_str(),
                         std::abs(value) < 1e-9 * size ? 0 : value);
  }

  std::vector<double>
  ColourScale::ticks() const
  {
    // An end that is round but for the solution's error gets its tick.
    const double        distance = tick_distance();
    std::vector<double> values;
    for (long i = std::lround(std::ceil(lowest / distance - 0.01));
         static_cast<double>(i) <= highest / distance + 0.01;
         ++i)
      values.push_back(static_cast<double>(i) * distance);
    return values;
  }
} // namespace HctVem
