#pragma once

#include <algorithm>
#include <functional>
#include <vector>

namespace HctVem
{
  /**
   * Call @p work for 0, ..., n-1 on deal.II's threads. If calls throw, the
   * exception of the lowest index is passed on, whatever the timing.
   */
  void
  parallel_for(std::size_t n, const std::function<void(std::size_t)> &work);

  /// Call @p prepare(i, state) on the threads, and then @p use(i, state) in the
  /// order of 0, ..., n-1. The states are used again and again.
  template <typename State, typename Prepare, typename Use>
  void
  prepare_and_use(const std::size_t n, const Prepare &prepare, const Use &use)
  {
    std::vector<State> states(std::min<std::size_t>(n, 512));
    for (std::size_t first = 0; first < n; first += states.size())
      {
        const std::size_t size = std::min(states.size(), n - first);
        parallel_for(
          size, [&](const std::size_t i) { prepare(first + i, states[i]); });
        for (std::size_t i = 0; i < size; ++i)
          use(first + i, states[i]);
      }
  }

  /// Use at most @p n threads. Zero stands for the cores' share of one of @p
  /// n_processes.
  void
  limit_threads(unsigned int n, unsigned int n_processes);
} // namespace HctVem
