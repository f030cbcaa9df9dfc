#include "analysis/leap_guard.h"

#include "method/heat_content.h"

namespace HctVem
{
  LeapGuard::LeapGuard(const LocalMesh &mesh, const Problem &problem)
    : communicator(mesh.communicator)
  {
    Problem guarded = problem;
    if (HeatContent::exists(problem.density))
      guarded.density = {};
    signals = find_signals(mesh, guarded, Signal::u);
  }

  void
  LeapGuard::survey(const double from, const double to)
  {
    peaks.add(find_features(signals, from, to));
    low  = std::min(low, from);
    high = std::max(high, to);
  }

  double
  LeapGuard::measure(const Values &from,
                     const Values &to,
                     const double  narrowest)
  {
    double largest = 0;
    if (!signals.empty() && from.size() > 0)
      {
        const double least  = from.cwiseMin(to).minCoeff(),
                     most   = from.cwiseMax(to).maxCoeff(),
                     margin = most - least + narrowest;
        if (least < low)
          survey(least - margin, std::min(low, most + margin));
        if (most > high)
          survey(high, most + margin);
      }
    if (!peaks.between(-HUGE_VAL, HUGE_VAL).empty())
      for (Index i = 0; i < from.size(); ++i)
        {
          const double first = std::min(from[i], to[i]),
                       last  = std::max(from[i], to[i]);
          for (const Feature &peak : peaks.between(first, last))
            largest = std::max(
              largest, (last - first) / std::max(peak.width, narrowest));
        }
    return communicator.max(largest);
  }
} // namespace HctVem
