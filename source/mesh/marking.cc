#include "mesh/marking.h"

#include <algorithm>
#include <functional>
#include <numeric>

namespace HctVem
{
  std::vector<bool>
  mark_bulk(const std::vector<double> &indicators, const double fraction)
  {
    std::vector<double> sorted = indicators;
    std::sort(sorted.begin(), sorted.end(), std::greater<>());
    double missing =
      fraction * std::accumulate(sorted.begin(), sorted.end(), 0.);

    double threshold = 0;
    for (auto value = sorted.begin(); value != sorted.end() && missing > 0;
         ++value)
      {
        threshold = *value;
        missing -= *value;
      }

    std::vector<bool> marked;
    marked.reserve(indicators.size());
    for (const double indicator : indicators)
      marked.push_back(indicator >= (1 - 1e-6) * threshold);
    return marked;
  }
} // namespace HctVem
