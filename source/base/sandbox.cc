#include "base/sandbox.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <fstream>

#include "base/error.h"

namespace HctVem
{
  namespace
  {
    /// Shows that a result is whole. The exit status is lost where SIGCHLD is
    /// ignored.
    constexpr std::string_view end_mark = "end of result";

    void
    limit(const int resource, const rlim_t value)
    {
      const rlimit limits{value, value};
      setrlimit(resource, &limits);
    }

    [[noreturn]] void
    be_child(const std::function<std::string()> &work,
             const unsigned int                  seconds,
             const std::size_t                   bytes,
             const int                           pipe_end)
    {
      const int nowhere = open("/dev/null", O_RDWR);
      for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        dup2(nowhere, stream);
      for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGALRM})
        std::signal(number, SIG_DFL); // in place of MPI's handlers

      if (std::size_t pages = 0; std::ifstream("/proc/self/statm") >> pages)
        limit(RLIMIT_AS, pages * sysconf(_SC_PAGESIZE) + bytes);
      limit(RLIMIT_CPU, seconds);
      limit(RLIMIT_CORE, 0);
      alarm(20 * seconds);

      try
        {
          const std::string result = work().append(end_mark);
          if (FILE *out = fdopen(pipe_end, "w"))
            {
              std::fwrite(result.data(), 1, result.size(), out);
              std::fclose(out);
            }
        }
      catch (...)
        {
          _exit(1);
        }
      _exit(0);
    }
  } // namespace

  std::optional<std::string>
  run_in_sandbox(const std::function<std::string()> &work,
                 const unsigned int                  seconds,
                 const std::size_t                   bytes)
  {
    std::array<int, 2> ends{};
    const pid_t        child = pipe(ends.data()) == 0 ? fork() : -1;
    if (child < 0)
      fail("cannot start a process: ", std::strerror(errno), ".");
    if (child == 0)
      {
        close(ends[0]);
        be_child(work, seconds, bytes, ends[1]);
      }

    close(ends[1]);
    std::string             result;
    std::array<char, 65536> buffer{};
    for (ssize_t n = 0; (n = read(ends[0], buffer.data(), buffer.size())) != 0;)
      if (n > 0)
        result.append(buffer.data(), n);
      else if (errno != EINTR)
        break;
    close(ends[0]);
    waitpid(child, nullptr, 0);

    if (result.size() < end_mark.size() ||
        result.substr(result.size() - end_mark.size()) != end_mark)
      return std::nullopt;
    result.resize(result.size() - end_mark.size());
    return result;
  }
} // namespace HctVem
