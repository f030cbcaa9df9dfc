// Before deal.II, whose macro Assert would break it.
#include <gmock/gmock.h>

#include "base/memory_limit.h"

#include <unistd.h>

#include <fstream>

namespace HctVem
{
  TEST(MemoryLimit, IsTheLowestOfTheGroupAndItsParents)
  {
    const std::filesystem::path root =
      testing::TempDir() + "hct-vem-root-" + std::to_string(getpid());
    const auto write = [&](const std::string &file, const std::string &text) {
      std::filesystem::create_directories((root / file).parent_path());
      std::ofstream(root / file) << text;
    };
    const double installed = memory_limit(root);
    EXPECT_GT(installed, 1e8);

    write("proc/self/cgroup", "0::/jobs/7\n");
    write("sys/fs/cgroup/jobs/7/memory.max", "max\n");
    EXPECT_EQ(memory_limit(root), installed);
    write("sys/fs/cgroup/memory.max", "9000\n");
    EXPECT_EQ(memory_limit(root), 9000);
    write("sys/fs/cgroup/jobs/memory.max", "8000\n");
    EXPECT_EQ(memory_limit(root), 8000);

    write("proc/self/cgroup", "5:cpu,cpuacct:/a\n4:memory:/a/b\n");
    write("sys/fs/cgroup/memory/a/b/memory.limit_in_bytes", "7000\n");
    EXPECT_EQ(memory_limit(root), 7000);
    write("sys/fs/cgroup/memory/memory.limit_in_bytes", "6000\n");
    EXPECT_EQ(memory_limit(root), 6000);
    std::filesystem::remove_all(root);
  }
} // namespace HctVem
