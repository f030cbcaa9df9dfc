#pragma once

#include <cstddef>
#include <functional>

namespace HctVem
{
  /**
   * Call @p work for 0, ..., n-1 on deal.II's threads. If calls throw, the
   * exception of the lowest index is passed on, whatever the timing.
   */
  void
  parallel_for(std::size_t n, const std::function<void(std::size_t)> &work);

  /// Use at most @p n threads. Zero stands for the cores' share of one of @p
  /// n_processes.
  void
  limit_threads(unsigned int n, unsigned int n_processes);
} // namespace HctVem
