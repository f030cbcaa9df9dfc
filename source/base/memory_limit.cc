#include "base/memory_limit.h"

#include <unistd.h>

#include <algorithm>
#include <fstream>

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
} // namespace HctVem
