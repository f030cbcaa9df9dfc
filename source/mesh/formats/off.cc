// "OFF Files" in Geomview's manual. Vertices and faces are numbered from 0.

#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"

#include <set>

namespace HctVem
{
  namespace
  {
    /// Geomview may wrap an object in braces, a LIST and its appearance. This
    /// takes all that and the keyword from @p in, and returns whether there is
    /// one.
    bool
    find_keyword(Scanner &in)
    {
      static const std::set<std::string_view> keywords{
        "OFF", "COFF", "NOFF", "CNOFF"};
      const std::string_view first      = in.peek();
      const bool             is_wrapped = first.find_first_of("{}") == 0 ||
                              first == "LIST" || first == "appearance";
      for (auto word = in.word(); !word.empty() && word != "INST";
           word      = is_wrapped ? in.word() : "")
        if (keywords.count(word.substr(
              std::min(word.find_first_not_of("{}="), word.size()))) > 0)
          return true;
      return false;
    }

    RawMesh
    read_off(const MeshFile &file)
    {
      Scanner in(file.bytes, '#');
      find_keyword(in);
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
          record.rest    = record.rest.substr(0, record.rest.find('}'));
          corners.resize(record.count());
          for (std::size_t &corner : corners)
            corner = record.read<std::size_t>();
          raw.add_cell(tag, corners);
        }
      in.expect_no_number();
      if (find_keyword(in))
        refuse("the file has several OFF objects. Save them as one.");
      return raw;
    }

    Format::Match
    match_off(const MeshFile &file)
    {
      Scanner in(file.bytes, '#');
      return match_if(find_keyword(in));
    }

    const bool has_off = register_format({"OFF", match_off, read_off});
  } // namespace
} // namespace HctVem
