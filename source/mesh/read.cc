#include "mesh/read.h"

#include <set>

#include "base/error.h"
#include "base/memory.h"
#include "base/text.h"
#include "mesh/formats/inflate.h"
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
    }

    /// Whether a statement starts like one of Gmsh's language.
    bool
    is_geo_script(const MeshFile &file)
    {
      const std::string_view head = file.bytes.substr(0, 100'000);
      for (const std::string_view word : {"Point",
                                          "Line",
                                          "Surface",
                                          "Volume",
                                          "SetFactory",
                                          "Merge",
                                          "Box",
                                          "Rectangle",
                                          "Disk",
                                          "Sphere"})
        for (std::size_t at = head.find(word); at != std::string::npos;
             at             = head.find(word, at + 1))
          if (Scanner(head.substr(at + word.size()))
                  .word()
                  .find_first_of("(\"") == 0 &&
              head.find(';', at) != std::string::npos)
            return true;
      return file.path.extension() == ".geo";
    }

    [[noreturn]] void
    refuse_foreign_text(const MeshFile &file)
    {
      if (Scanner(file.bytes).word().empty())
        refuse("the file is empty.");
      if (file.bytes.find("<Xdmf") != std::string::npos)
        refuse_format("an XDMF file", "meshio convert FILE.xdmf FILE.vtu");
      if (is_geo_script(file))
        refuse("this is not a mesh file, but looks like a .geo script. Mesh it "
               "first: gmsh -2 FILE.geo, or -3 for a solid");
      std::set<std::string> names;
      for (const Format &format : formats())
        names.insert(format.name);
      refuse("this is not a mesh file in one of the formats ",
             join({names.begin(), names.end()}),
             ".");
    }

    bool
    names_folder(const std::filesystem::path &path)
    {
      std::error_code ignored;
      return std::filesystem::is_directory(path, ignored);
    }

    RawMesh
    parse_any_format(std::string                  bytes,
                     const std::filesystem::path &path,
                     const ReadOptions           &options)
    {
      bytes = gunzip(std::move(bytes));
      refuse_foreign_binary(bytes);
      MeshFile file{bytes, path, options, names_folder(path)};
      if (!file.is_folder && path.extension() == ".gz")
        file.path.replace_extension();
      if (std::none_of(
            formats().begin(), formats().end(), [&](const Format &format) {
              return format.is_binary != nullptr && format.is_binary(file);
            }))
        {
          bytes      = decode_text(std::move(bytes));
          file.bytes = bytes;
        }

      const Format &format =
        *std::max_element(formats().begin(),
                          formats().end(),
                          [&](const Format &a, const Format &b) {
                            return a.match(file) < b.match(file);
                          });
      if (format.match(file) == Format::no)
        refuse_foreign_text(file);
      RawMesh           raw = format.read(file);
      const std::size_t n   = std::min<std::size_t>(bytes.size(), 60);
      raw.is_saved = (bytes.substr(0, n) + bytes.substr(bytes.size() - n))
                       .find(RawMesh::saved_mark) != std::string::npos;
      if (!options.group_array.empty() && !format.has_arrays)
        refuse("Mesh/Group array is set, but only VTK files have such "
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
    return parse_mesh(
      names_folder(path) ? "" : read_file(path, max_file_size), path, options);
  }
} // namespace HctVem
