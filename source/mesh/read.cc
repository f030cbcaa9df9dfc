#include "mesh/read.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/text.h"
#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  namespace
  {
    bool
    is_binary(const std::string_view bytes)
    {
      Scanner in(bytes);
      if (bytes.rfind("# vtk", 0) == 0)
        {
          in.line();
          in.line();
          return fold(in.word()) == "binary";
        }
      if (in.word() != "$MeshFormat")
        return false;
      in.word();
      return in.word() == "1";
    }

    bool
    is_count(const std::string_view word)
    {
      return !word.empty() &&
             word.find_first_not_of("0123456789") == std::string::npos;
    }
  } // namespace

  void
  refuse_volume_element(const std::size_t tag)
  {
    refuse("the mesh has volume elements, or others that are no plane "
           "polygons, such as element ",
           tag,
           ". Mesh in 2D.");
  }

  RawMesh
  parse_mesh(std::string bytes)
  {
    prefer_huge_pages_in_heap(4 * bytes.size());
    if (!is_binary(bytes))
      bytes = decode_text(std::move(bytes));
    if (bytes.rfind("# vtk DataFile", 0) == 0)
      return read_vtk(bytes);
    if (Scanner(bytes).word().empty())
      refuse("the file is empty.");

    Scanner                in(bytes, '#');
    const std::string_view first = in.word().substr(0, 40);
    if (first == "$MeshFormat" || first == "$Comments")
      return read_gmsh(bytes);
    if (fold(first) == "meshversionformatted")
      return read_medit(bytes);
    if (first == "OFF" || first == "COFF" || first == "NOFF" ||
        first == "CNOFF")
      return read_off(bytes);
    if (is_count(first) && is_count(in.word()) && is_count(in.word()))
      return read_freefem(bytes);

    refuse("this is not a mesh file. It should start with $MeshFormat (Gmsh), "
           "# vtk DataFile, OFF, MeshVersionFormatted (Medit) or three counts "
           "(FreeFEM). Mesh a "
           ".geo script first: gmsh -2 FILE.geo");
  }

  RawMesh
  read_mesh_file(const std::filesystem::path &path)
  {
    return parse_mesh(read_file(path, std::size_t(8) << 30U));
  }
} // namespace HctVem
