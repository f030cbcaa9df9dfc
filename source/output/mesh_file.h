#pragma once

#include <string>

#include "mesh/mesh.h"

namespace HctVem
{
  /// The mesh with its groups, in Gmsh's format 2.2 and with all digits.
  std::string
  to_msh(const Mesh &mesh);
} // namespace HctVem
