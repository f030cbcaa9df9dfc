// "OFF Files" in Geomview's manual. Vertices and faces are numbered from 0.

#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"

#include <set>

namespace HctVem
{
  namespace
  {
    RawMesh
    read_off(const MeshFile &file)
    {
      Scanner in(file.bytes, '#');
      in.word();
      const std::size_t n_vertices = in.count(), n_faces = in.count();
      in.line();

      // Normals and colours may follow the numbers of a record.
      RawMesh raw;
      in.section = "the list of vertices";
      for (std::size_t tag = 0; tag < n_vertices; ++tag)
        {
          Scanner record = in.record();
          raw.nodes.push_back(
            {tag,
             {record.read<double>(),
              record.read<double>(),
              record.peek().empty() ? 0 : record.read<double>()}});
        }

      in.section = "the list of faces";
      std::vector<std::size_t> corners;
      for (std::size_t tag = 0; tag < n_faces; ++tag)
        {
          Scanner record = in.record();
          corners.resize(record.count());
          for (std::size_t &corner : corners)
            corner = record.read<std::size_t>();
          raw.add_cell(tag, corners);
        }
      in.expect_no_number();
      return raw;
    }

    Format::Match
    match_off(const MeshFile &file)
    {
      static const std::set<std::string_view> words{
        "OFF", "COFF", "NOFF", "CNOFF"};
      return match_if(words.count(file.first_word()) > 0);
    }

    const bool has_off = register_format({"OFF", match_off, read_off});
  } // namespace
} // namespace HctVem
