// "Data structures and read/write statements for a mesh" in FreeFEM's manual.

#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  namespace
  {
    RawMesh
    read_freefem(const MeshFile &file)
    {
      Scanner in(file.bytes, '#');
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

    Format::Match
    match_freefem(const MeshFile &file)
    {
      Scanner in(file.bytes, '#');
      return match_if(is_count(in.word()) && is_count(in.word()) &&
                        is_count(in.word()),
                      Format::perhaps);
    }

    const bool has_freefem =
      register_format({"FreeFEM", match_freefem, read_freefem});
  } // namespace
} // namespace HctVem
