#include "mesh/weld.h"

#include <numeric>

namespace HctVem
{
  std::vector<unsigned int>
  find_coincident(const std::vector<Position> &points,
                  const std::vector<double>   &reaches)
  {
    // Along a direction that no wall or lattice has, few points are close.
    const Position upwards = normalized({1, M_SQRT2, M_PI / 2});
    std::vector<std::pair<double, unsigned int>> heights;
    for (unsigned int p = 0; p < points.size(); ++p)
      if (const double height = dot(points[p], upwards);
          reaches[p] >= 0 && std::isfinite(height))
        heights.emplace_back(height, p);
    std::sort(heights.begin(), heights.end());

    std::vector<unsigned int> kept(points.size());
    std::iota(kept.begin(), kept.end(), 0);
    const auto root = [&](unsigned int p) {
      while (kept[p] != p)
        p = kept[p] = kept[kept[p]];
      return p;
    };
    for (std::size_t i = 0; i < heights.size(); ++i)
      {
        const auto [height, a] = heights[i];
        for (std::size_t j = i;
             j-- > 0 && height - heights[j].first <= 2 * reaches[a];)
          {
            const unsigned int b        = heights[j].second;
            const double       distance = norm(points[a] - points[b]);
            if (distance > std::min(reaches[a], reaches[b]))
              continue;
            const auto [low, high] = std::minmax({root(a), root(b)});
            kept[high]             = low;
            if (distance == 0) // that point has met all the earlier ones
              break;
          }
      }
    for (unsigned int &p : kept)
      p = kept[p];
    return kept;
  }
} // namespace HctVem
