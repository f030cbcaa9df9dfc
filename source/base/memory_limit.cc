#include "base/memory_limit.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "base/text.h"

namespace HctVem
{
  double
  memory_limit(const std::filesystem::path &root)
  {
    double limit = static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                   static_cast<double>(sysconf(_SC_PAGESIZE));

    // A line is number:controllers:path, with no controllers in version 2. A
    // container may see its own group at the top.
    std::ifstream groups(root / "proc/self/cgroup");
    for (std::string number, controllers, path;
         std::getline(groups, number, ':') &&
         std::getline(groups, controllers, ':') && std::getline(groups, path);)
      if (controllers.empty() ||
          ("," + controllers + ",").find(",memory,") != std::string::npos)
        {
          std::filesystem::path folder = root / "sys/fs/cgroup" / controllers;
          for (const std::filesystem::path &name : std::filesystem::path(path))
            {
              folder /= name.relative_path();
              if (double allowed = 0;
                  std::ifstream(folder / (controllers.empty() ?
                                            "memory.max" :
                                            "memory.limit_in_bytes")) >>
                  allowed)
                limit = std::min(limit, allowed);
            }
        }
    return limit;
  }

  double
  available_memory(const Communicator &communicator,
                   const double        reserved_addresses)
  {
    // In pages. The system can drop those of files.
    double addresses = 0, resident = 0, of_files = 0, unused = 0, data = 0;
    std::ifstream("/proc/self/statm") >> addresses >> resident >> of_files >>
      unused >> unused >> data;
    const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));

    double bytes = memory_limit() / communicator.n_on_machine() -
                   page * (resident - of_files);
    for (const auto &[resource, used] :
         {std::pair(RLIMIT_AS, addresses), std::pair(RLIMIT_DATA, data)})
      if (rlimit limit{}; getrlimit(resource, &limit) == 0)
        bytes = std::min(bytes,
                         static_cast<double>(limit.rlim_cur) - page * used -
                           reserved_addresses);
    return std::max(communicator.sum(bytes), 0.);
  }

  std::string
  describe_shortage(const double needed, const double available)
  {
    return format_figure("%.3g", needed / 1e9) + " GB, past the limit of " +
           format_figure("%.3g", available / 1e9) + " GB of free memory";
  }
} // namespace HctVem
