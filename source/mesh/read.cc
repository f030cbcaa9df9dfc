#include "mesh/read.h"

#include <set>

#include "base/error.h"
#include "base/memory.h"
#include "base/text.h"
#include "mesh/formats/scanner.h"
#include "mesh/plane/flatten.h"
#include "mesh/repeated_corners.h"

namespace HctVem
{
  namespace
  {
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
      std::set<std::string> names;
      for (const Format &format : formats())
        names.insert(format.name);
      refuse("this is not a mesh file in one of the formats ",
             join({names.begin(), names.end()}),
             ". Mesh a .geo script first: gmsh -2 FILE.geo, or -3 for a solid");
    }

    RawMesh
    parse_any_format(std::string                  bytes,
                     const std::filesystem::path &path,
                     const ReadOptions           &options)
    {
      refuse_foreign_binary(bytes);
      MeshFile file{bytes, path, options};
      if (std::none_of(
            formats().begin(), formats().end(), [&](const Format &format) {
              return format.is_binary != nullptr && format.is_binary(file);
            }))
        {
          bytes      = decode_text(std::move(bytes));
          file.bytes = bytes;
        }
      if (Scanner(bytes).word().empty())
        refuse("the file is empty.");

      const Format &format =
        *std::max_element(formats().begin(),
                          formats().end(),
                          [&](const Format &a, const Format &b) {
                            return a.match(file) < b.match(file);
                          });
      if (format.match(file) == Format::no)
        refuse_foreign_text(bytes, file.first_word());
      RawMesh raw = format.read(file);
      if (!options.group_array.empty() && !format.has_arrays)
        refuse("Mesh/Group array is set, but only VTK and VTU files have such "
               "arrays.");
      return raw;
    }
  } // namespace

  RawMesh
  parse_mesh(std::string                  bytes,
             const std::filesystem::path &path,
             const ReadOptions           &options)
  {
    prefer_huge_pages_in_heap(4 * bytes.size());
    RawMesh         raw = parse_any_format(std::move(bytes), path, options);
    const NodeIndex node(raw);
    if (!raw.is_solid())
      flatten(raw, node);
    weld_repeated_corners(raw, node);
    return raw;
  }

  RawMesh
  read_mesh_file(const std::filesystem::path &path, const ReadOptions &options)
  {
    return parse_mesh(read_file(path, max_file_size), path, options);
  }
} // namespace HctVem
