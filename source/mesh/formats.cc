#include "mesh/formats.h"

#include <map>

#include "base/error.h"
#include "base/text.h"
#include "mesh/words.h"

namespace HctVem
{
  GmshInput
  prepare_medit(const std::string &text)
  {
    // Gmsh wants each keyword, count and record on a line of its own.
    std::map<std::string, std::pair<std::string, std::size_t>> sections{
      {"vertices", {"Vertices", 0}},
      {"edges", {"Edges", 3}},
      {"triangles", {"Triangles", 4}},
      {"quadrilaterals", {"Quadrilaterals", 5}},
      {"tetrahedra", {"Tetrahedra", 5}},
      {"hexahedra", {"Hexahedra", 9}}};
    std::string kept      = "MeshVersionFormatted 2\nDimension\n3\n";
    std::size_t dimension = 3;

    Words words(text);
    for (std::string word = fold(words.next()); word != "end";
         word             = fold(words.next()))
      if (word.empty())
        refuse("the file ends early: a Medit file closes with End.");
      else if (word[0] == '#')
        words.skip_line();
      else if (word == "dimension")
        dimension = with_context(
          "Dimension", [&] { return to_integer(words.next(), 2, 3); });
      else if (const auto section = sections.find(word);
               section == sections.end())
        skip_numbers(words);
      else
        {
                      const std::string &name = section->second.first;
                      const std::size_t  width =
            word == "vertices" ? dimension + 1 : section->second.second;
                      const std::size_t n       = read_count(words, name);
                      Words             records = words;
                      check_count(skip_numbers(words), n * width, name);

                      kept += concatenate(name, "\n", n, "\n");
                      for (std::size_t i = 1; i <= n * width; ++i)
            {
                          const bool is_last = i % width == 0;
                          kept +=
                is_last && word == "vertices" && dimension == 2 ? "0 " : "";
                          kept += records.next() + (is_last ? "\n" : " ");
            }
        }
    return {kept + "End\n", ".mesh", GmshInput::Groups::by_reference};
  }

  GmshInput
  prepare_vtk(const std::string &bytes)
  {
    if (bytes.find("\nOFFSETS ") != std::string::npos)
      refuse("this is version 5 of the VTK format, which Gmsh does not read. "
             "Save as version 4.2 or older.");
    if (bytes.find("UNSTRUCTURED_GRID") == std::string::npos)
      refuse("a VTK file must hold an UNSTRUCTURED_GRID.");

    const std::size_t types = bytes.find("\nCELL_TYPES");
    if (types == std::string::npos)
      refuse("the file ends early: it has no CELL_TYPES.");
    if (bytes.find("\nBINARY") == std::string::npos)
      {
        Words words(std::string_view(bytes).substr(types));
        words.next();
        const std::size_t n = read_count(words, "CELL_TYPES");
        check_count(skip_numbers(words), n, "CELL_TYPES");
      }
    return {bytes, ".vtk", GmshInput::Groups::absent};
  }

  RawMesh
  parse_freefem(const std::string &text)
  {
    Words             words(text);
    const std::size_t n_nodes = read_count(words, "the number of vertices");
    const std::size_t n_triangles =
      read_count(words, "the number of triangles");
    const std::size_t n_lines = read_count(words, "the number of edges");
    Words             ahead   = words;
    check_count(skip_numbers(ahead),
                3 * n_nodes + 4 * n_triangles + 3 * n_lines,
                "this FreeFEM mesh");

    RawMesh raw;
    for (std::size_t tag = 1; tag <= n_nodes; ++tag)
      {
        raw.nodes.push_back(
          {tag, {to_number(words.next()), to_number(words.next())}});
        words.next();
      }

    for (const auto &[n, n_corners] :
         {std::pair(n_triangles, 3), std::pair(n_lines, 2)})
      for (std::size_t tag = 1; tag <= n; ++tag)
        {
          std::vector<std::size_t> corners(n_corners);
          for (std::size_t &corner : corners)
            corner = read_count(words, "a node number");
          raw.add(
            tag,
            corners,
            static_cast<int>(to_integer(words.next(), INT_MIN + 1, INT_MAX)));
        }
    return raw;
  }
} // namespace HctVem
