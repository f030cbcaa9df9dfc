#pragma once

#include "mesh/mesh.h"
#include "mesh/options.h"

namespace HctVem
{
  /**
   * A built-in mesh with 2^(level-1) tiles to a unit length. Its boundary
   * groups are left, right, bottom and top, and on the L-shape also notch.
   */
  Mesh
  generate_mesh(Geometry geometry, unsigned int level);
} // namespace HctVem
