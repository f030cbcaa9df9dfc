// "Data structures and read/write statements for a mesh" in FreeFEM's manual.

#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  RawMesh
  read_freefem(const std::string_view text)
  {
    Scanner in(text, '#');
    in.section                = "this FreeFEM mesh";
    const std::size_t n_nodes = in.count(), n_triangles = in.count(),
                      n_lines = in.count();

    RawMesh raw;
    for (std::size_t tag = 1; tag <= n_nodes; ++tag)
      {
        raw.nodes.push_back({tag, {in.read<double>(), in.read<double>()}});
        in.read<double>();
      }
    for (const auto &[n, n_corners] :
         {std::pair(n_triangles, 3), std::pair(n_lines, 2)})
      {
        std::vector<std::size_t> corners(n_corners);
        for (std::size_t tag = 1; tag <= n; ++tag)
          {
            for (std::size_t &corner : corners)
              corner = in.read<std::size_t>();
            raw.add(tag, corners, in.read<int>());
          }
      }
    in.expect_no_number();
    return raw;
  }
} // namespace HctVem
