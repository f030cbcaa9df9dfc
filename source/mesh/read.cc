#include "mesh/read.h"

#include <set>

#include "base/error.h"
#include "base/memory.h"
#include "base/text.h"
#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"
#include "mesh/plane/flatten.h"
#include "mesh/repeated_corners.h"

namespace HctVem
{
  namespace
  {
    /// Whether decode_text() could damage the file.
    bool
    is_binary(const std::string_view bytes)
    {
      if (bytes.rfind("MATLAB ", 0) == 0 ||
          bytes.find("<AppendedData") != std::string::npos)
        return true;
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

    [[noreturn]] void
    refuse_format(const std::string &format, const std::string &command)
    {
      refuse("this is ",
             format,
             ", which hct-vem does not read. Convert it: ",
             command);
    }

    void
    refuse_foreign_binary(const std::string_view bytes)
    {
      using namespace std::string_view_literals;
      const std::string_view start = bytes.substr(0, 4);
      if (start == "\x89HDF")
        refuse_format("a MED file, or another in HDF5",
                      "meshio convert FILE.med FILE.vtu");
      if (start == "\1\0\0\0"sv || start == "\0\0\0\1"sv)
        refuse_format("a binary Medit file",
                      "meshio convert FILE.meshb FILE.mesh");
      if (start.substr(0, 2) == "\x1F\x8B")
        refuse_format("a gzip file", "gunzip FILE.gz");
    }

    [[noreturn]] void
    refuse_foreign_text(const std::string_view text,
                        const std::string_view first)
    {
      if (first == "-1")
        refuse_format("an I-DEAS universal (UNV) file",
                      "gmsh FILE.unv -save -o FILE.msh");
      if (first.rfind('*', 0) == 0)
        refuse_format("an Abaqus file", "meshio convert FILE.inp FILE.vtu");
      if (text.find("<Xdmf") != std::string::npos)
        refuse_format("an XDMF file", "meshio convert FILE.xdmf FILE.vtu");
      refuse("this is not a mesh file of Gmsh, VTK, Medit, FreeFEM, Triangle "
             "or MATLAB, nor OFF, OBJ or typ2. Mesh a .geo script first: gmsh "
             "-2 FILE.geo, or -3 for a solid");
    }

    /// Those that differ from @p path in their extension.
    TriangleFiles
    triangle_files(std::filesystem::path path)
    {
      const auto text = [&](const char *extension, const bool is_needed) {
        std::error_code ignored;
        if (!std::filesystem::exists(path.replace_extension(extension),
                                     ignored) &&
            !is_needed)
          return std::string();
        return with_context("Triangle's " + path.filename().string(), [&] {
          return decode_text(read_file(path, max_file_size));
        });
      };
      return {text(".node", true),
              text(".ele", true),
              text(".edge", false),
              text(".poly", false)};
    }

    RawMesh
    parse_without_arrays(const std::string_view       bytes,
                         const std::filesystem::path &path)
    {
      static const std::set<std::string_view> off_words{
        "OFF", "COFF", "NOFF", "CNOFF"},
        obj_words{"v", "vn", "vt", "o", "g", "s", "mtllib", "usemtl"};
      Scanner                in(bytes, '#');
      const std::string_view first = in.word().substr(0, 40);
      if (first == "$MeshFormat" || first == "$Comments")
        return read_gmsh(bytes);
      if (first == "MATLAB")
        return read_matlab(bytes);
      if (fold(first) == "meshversionformatted")
        return read_medit(bytes);
      if (fold(first) == "vertices")
        return read_typ2(bytes);
      if (off_words.count(first) > 0)
        return read_off(bytes);
      if (obj_words.count(first) > 0)
        return read_obj(bytes);
      if (is_count(first) &&
          (path.extension() == ".node" || path.extension() == ".ele" ||
           path.extension() == ".poly"))
        return read_triangle(triangle_files(path));
      if (is_count(first) && is_count(in.word()) && is_count(in.word()))
        return read_freefem(bytes);
      refuse_foreign_text(bytes, first);
    }

    RawMesh
    parse_any_format(std::string                  bytes,
                     const std::string           &group_array,
                     const std::filesystem::path &path)
    {
      refuse_foreign_binary(bytes);
      if (!is_binary(bytes))
        bytes = decode_text(std::move(bytes));
      if (Scanner(bytes).word().empty())
        refuse("the file is empty.");

      if (bytes.rfind("# vtk DataFile", 0) == 0)
        return read_vtk(bytes, group_array);
      if (std::string_view(bytes).substr(0, 10000).find("<VTKFile") !=
          std::string::npos)
        return read_vtu(bytes, group_array);
      RawMesh raw = parse_without_arrays(bytes, path);
      if (!group_array.empty())
        refuse("Mesh/Group array is set, but only VTK and VTU files have such "
               "arrays.");
      return raw;
    }
  } // namespace

  RawMesh
  parse_mesh(std::string                  bytes,
             const std::string           &group_array,
             const std::filesystem::path &path)
  {
    prefer_huge_pages_in_heap(4 * bytes.size());
    RawMesh         raw = parse_any_format(std::move(bytes), group_array, path);
    const NodeIndex node(raw);
    if (!raw.is_solid())
      flatten(raw, node);
    weld_repeated_corners(raw, node);
    return raw;
  }

  RawMesh
  read_mesh_file(const std::filesystem::path &path,
                 const std::string           &group_array)
  {
    return parse_mesh(read_file(path, max_file_size), group_array, path);
  }
} // namespace HctVem
