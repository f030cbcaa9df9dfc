#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace HctVem
{
  /// Ask for huge pages under an array not yet written. Faulting in small ones
  /// costs a tenth of a solve.
  inline void
  prefer_huge_pages(double *data, const std::ptrdiff_t size)
  {
    constexpr std::size_t page  = 2U << 20U;
    void                 *start = data;
    std::size_t           bytes = size * sizeof(double);
    if (std::align(page, page, start, bytes) != nullptr)
      madvise(start, bytes / page * page, MADV_HUGEPAGE);
  }
} // namespace HctVem
