#include "base/threads.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/parallel.h>

#include <sched.h>

#include <atomic>
#include <exception>
#include <mutex>

namespace HctVem
{
  void
  parallel_for(const std::size_t                       n,
               const std::function<void(std::size_t)> &work)
  {
    std::atomic<std::size_t> first_failure = n;
    std::exception_ptr       failure;
    std::mutex               mutex;

    const auto work_on_range = [&](const std::size_t begin,
                                   const std::size_t end) {
      for (std::size_t i = begin; i < end && i < first_failure; ++i)
        try
          {
            work(i);
          }
        catch (...)
          {
            const std::lock_guard<std::mutex> lock(mutex);
            if (i < first_failure)
              {
                first_failure = i;
                failure       = std::current_exception();
              }
          }
    };

    if (n == 1 || dealii::MultithreadInfo::n_threads() == 1)
      work_on_range(0, n);
    else
      dealii::parallel::apply_to_subranges(std::size_t(0), n, work_on_range, 1);

    if (failure)
      std::rethrow_exception(failure);
  }

  void
  limit_threads(const unsigned int n, const unsigned int n_processes)
  {
    // A launcher or a batch system may have bound this process to fewer cores.
    unsigned int share =
      std::max(dealii::MultithreadInfo::n_cores() / n_processes, 1U);
    if (cpu_set_t cores; sched_getaffinity(0, sizeof cores, &cores) == 0)
      share = std::min<unsigned int>(share, CPU_COUNT(&cores));
    dealii::MultithreadInfo::set_thread_limit(n > 0 ? n : share);
  }
} // namespace HctVem
