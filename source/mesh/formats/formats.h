#pragma once

#include <string_view>

#include "mesh/raw_mesh.h"

/// A reader for each format. Text must have passed decode_text().
namespace HctVem
{
  /// Gmsh's versions 2 and 4.1, text or binary.
  RawMesh
  read_gmsh(std::string_view bytes);

  /// Legacy VTK, text or binary.
  RawMesh
  read_vtk(std::string_view bytes);

  RawMesh
  read_medit(std::string_view text);

  RawMesh
  read_freefem(std::string_view text);

  RawMesh
  read_off(std::string_view text);

  [[noreturn]] void
  refuse_volume_element(std::size_t tag);
} // namespace HctVem
