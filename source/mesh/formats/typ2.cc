// The polygon meshes of the FVCA5 benchmark. Vertices are numbered from 1.

#include "base/text.h"
#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  namespace
  {
    RawMesh
    read_typ2(const MeshFile &file)
    {
      RawMesh raw;
      Scanner in(file.bytes, '#');
      in.word();
      in.section = "Vertices";
      for (std::size_t n = in.count(); n > 0; --n)
        raw.nodes.push_back(
          {raw.nodes.size() + 1, {in.read<double>(), in.read<double>()}});
      in.expect_no_number();

      const std::string_view word = in.word();
      if (fold(word) != "cells" &&
          (fold(word) != "control" || fold(in.word()) != "volumes"))
        refuse("the file ends early or is damaged: it has \"",
               excerpt(word),
               "\" where cells or Control volumes should stand.");
      in.section = "the list of cells";
      std::vector<std::size_t> corners;
      for (std::size_t n = in.count(); n > 0; --n)
        {
          corners.resize(in.count());
          for (std::size_t &corner : corners)
            corner = in.read<std::size_t>();
          raw.add_cell(raw.cells.size() + 1, corners);
        }
      in.expect_no_number();
      return raw;
    }

    Format::Match
    match_typ2(const MeshFile &file)
    {
      return match_if(fold(file.first_word()) == "vertices");
    }

    const bool has_typ2 = register_format({"typ2", match_typ2, read_typ2});
  } // namespace
} // namespace HctVem
