// "Object Files (.obj)" in Wavefront's Advanced Visualizer manual.

#include <boost/algorithm/string/replace.hpp>
#include <set>

#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  namespace
  {
    /// Of vertex/texture/normal. Vertices count from 1, or backwards from -1.
    std::size_t
    vertex_of(const std::string_view word, const std::size_t n_vertices)
    {
      Scanner in(word.substr(0, word.find('/')));
      in.section        = "a face";
      const long number = in.read<int>();
      if (number < -static_cast<long>(n_vertices))
        refuse("the file is damaged: a face has the vertex ",
               number,
               ", before the first.");
      return number < 0 ? n_vertices + 1 - static_cast<std::size_t>(-number) :
                          number;
    }

    RawMesh
    read_obj(const MeshFile &file)
    {
      const std::string joined =
        boost::replace_all_copy(std::string(file.bytes), "\\\n", " ");
      Scanner in(joined, '#');
      in.section = "a vertex";

      RawMesh                  raw;
      std::vector<std::size_t> corners;
      while (!in.peek().empty())
        {
          Scanner record = in.record();
          if (const std::string_view keyword = record.word(); keyword == "v")
            raw.nodes.push_back(
              {raw.nodes.size() + 1,
               {record.read<double>(),
                record.read<double>(),
                record.peek().empty() ? 0 : record.read<double>()}});
          else if (keyword == "f")
            {
              for (corners.clear(); !record.peek().empty();)
                corners.push_back(vertex_of(record.word(), raw.nodes.size()));
              raw.add_cell(raw.cells.size() + 1, corners);
            }
        }
      return raw;
    }

    Format::Match
    match_obj(const MeshFile &file)
    {
      static const std::set<std::string_view> words{
        "v", "vn", "vt", "o", "g", "s", "mtllib", "usemtl"};
      return match_if(words.count(file.first_word()) > 0);
    }

    const bool has_obj = register_format({"OBJ", match_obj, read_obj});
  } // namespace
} // namespace HctVem
