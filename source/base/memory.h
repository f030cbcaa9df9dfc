#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdlib>
#include <memory>

// On a virtual machine, faulting in small pages can cost a third of a solve.
namespace HctVem
{
  /// Ask for huge pages under memory not yet written.
  inline void
  prefer_huge_pages(void *start, std::size_t bytes)
  {
    constexpr std::size_t page = 2U << 20U;
    if (std::align(page, page, start, bytes) != nullptr)
      madvise(start, bytes / page * page, MADV_HUGEPAGE);
  }

  /**
   * The same for the next @p bytes by which the heap grows, whoever asks for
   * them. Nothing is written, so this takes only addresses. It has an effect
   * where malloc keeps what is freed, as it does in the program.
   */
  inline void
  prefer_huge_pages_in_heap(const std::size_t bytes)
  {
    if (void *block = std::malloc(bytes))
      {
        prefer_huge_pages(block, bytes);
        std::free(block);
      }
  }
} // namespace HctVem
