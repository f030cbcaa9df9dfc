#pragma once

#include <cfloat>
#include <numeric>
#include <vector>

#include "base/simplex.h"

namespace HctVem
{
  /// The pixels of a picture, on which lines and triangles are drawn.
  class Canvas
  {
  public:
    Canvas(const Bounds &bounds, const double longest_side)
      : corner{bounds.lower.x, bounds.upper.y}
      , scale((longest_side - 3) / std::max(bounds.upper.x - bounds.lower.x,
                                            bounds.upper.y - bounds.lower.y))
      , width(std::lround(scale * (bounds.upper.x - bounds.lower.x)) + 3)
      , height(std::lround(scale * (bounds.upper.y - bounds.lower.y)) + 3)
      , ink(width * height)
      , colour(width * height, -HUGE_VAL)
    {
    }

    Position
    to_pixels(const Position p) const
    {
      return {1 + scale * (p.x - corner.x), 1 + scale * (corner.y - p.y)};
    }

    /// Spread ink by length over the nearest pixels, so that a fine mesh
    /// shows its density.
    void
    stroke(const Segment &segment, const double weight)
    {
      const int    n      = static_cast<int>(2 * segment.length()) + 1;
      const double amount = weight * segment.length() / n;
      for (int i = 0; i < n; ++i)
        {
          const Position p = segment.at((i + 0.5) / n);
          const auto     x = static_cast<long>(p.x), y = static_cast<long>(p.y);
          const double   right = p.x - x, below = p.y - y;
          double        *pixel = &ink[y * width + x];
          pixel[0] += amount * (1 - right) * (1 - below);
          pixel[1] += amount * right * (1 - below);
          pixel[width] += amount * (1 - right) * below;
          pixel[width + 1] += amount * right * below;
        }
    }

    /// Call @p action(pixel, the weights of the corners) for each pixel in a @p
    /// triangle, which is given in pixels.
    template <typename Action>
    void
    for_each_pixel(const Simplex &triangle, const Action &action) const
    {
      // A curve may bulge a little past the points that gave the bounds.
      Bounds box = bounds_of(triangle.corners);
      box        = {{std::max(box.lower.x, 0.), std::max(box.lower.y, 0.)},
                    {std::min(box.upper.x, width - 1.),
                     std::min(box.upper.y, height - 1.)}};
      // The edge of the canvas stays empty, so the first pixel is past 0.
      for (auto y = static_cast<long>(box.lower.y - 1e-9) + 1; y <= box.upper.y;
           ++y)
        for (auto x = static_cast<long>(box.lower.x - 1e-9) + 1;
             x <= box.upper.x;
             ++x)
          if (const auto w = barycentric(triangle.to_reference(
                {static_cast<double>(x), static_cast<double>(y)}));
              w[0] > -1e-9 && w[1] > -1e-9 && w[2] > -1e-9)
            action(y * width + x, w);
    }

    void
    fill(const Simplex &triangle, const std::array<double, 3> &values)
    {
      for_each_pixel(
        triangle, [&](const long pixel, const std::array<double, 4> &weights) {
          colour[pixel] = std::inner_product(
            values.begin(), values.end(), weights.begin(), 0.);
        });
    }

    const Position      corner;
    const double        scale;
    const long          width;
    const long          height;
    std::vector<double> ink;
    std::vector<double> colour;
  };
} // namespace HctVem
