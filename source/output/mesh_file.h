#pragma once

#include "mesh/mesh.h"

namespace HctVem
{
  struct SavedMesh
  {
    std::string extension;
    std::string text;
  };

  /// The mesh with its groups, so that it can be read back: as Gmsh 2.2 if it
  /// has only simplices, and else as legacy VTK, since Gmsh has no polytopes.
  SavedMesh
  to_mesh_file(const Mesh &mesh);
} // namespace HctVem
