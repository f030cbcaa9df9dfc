#include "mesh/read.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/text.h"
#include "mesh/formats.h"
#include "mesh/words.h"

namespace HctVem
{
  namespace
  {
    bool
    is_binary(const std::string_view start)
    {
      Words words(start);
      if (words.next() != "$MeshFormat")
        return start.find("\nBINARY") != std::string::npos;
      words.next();
      return words.next() == "1";
    }

    bool
    is_count(const std::string &word)
    {
      return !word.empty() &&
             word.find_first_not_of("0123456789") == std::string::npos;
    }
  } // namespace

  RawMesh
  parse_mesh(std::string bytes)
  {
    prefer_huge_pages_in_heap(8 * bytes.size()); // for Gmsh too
    if (!is_binary(std::string_view(bytes).substr(0, 400)))
      bytes = decode_text(std::move(bytes));

    Words       words(bytes);
    std::string first = words.next();
    if (first.empty())
      refuse("the file is empty.");
    if (bytes.rfind("# vtk DataFile", 0) == 0)
      return read_with_gmsh(prepare_vtk(bytes));
    if (first == "$MeshFormat" || first == "$Comments")
      return read_with_gmsh(prepare_msh(bytes));
    if (is_count(first) && is_count(words.next()) && is_count(words.next()))
      return parse_freefem(bytes);

    for (; first.rfind('#', 0) == 0; first = words.next())
      words.skip_line();
    if (fold(first) == "meshversionformatted")
      return read_with_gmsh(prepare_medit(bytes));

    refuse("this is not a mesh file. It should start with $MeshFormat (Gmsh), "
           "# vtk DataFile, "
           "MeshVersionFormatted (Medit) or three counts (FreeFEM). Mesh a "
           ".geo script first: gmsh -2 FILE.geo");
  }

  RawMesh
  read_mesh_file(const std::filesystem::path &path)
  {
    return parse_mesh(read_file(path, std::size_t(8) << 30U));
  }
} // namespace HctVem
