#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

namespace HctVem
{
  /**
   * The result of @p work, run in a silent child process with limits on its
   * processor time and on the memory that it adds. Nothing is returned if the
   * child crashes, throws or meets a limit.
   */
  std::optional<std::string>
  run_in_sandbox(const std::function<std::string()> &work,
                 unsigned int                        seconds,
                 std::size_t                         bytes);
} // namespace HctVem
