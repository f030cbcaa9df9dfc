#pragma once

#include "mesh/raw_mesh.h"

namespace HctVem
{
  /// Find the coordinate plane that the cells are parallel to, and make its two
  /// coordinates x and y. A mesh that has no such plane is refused.
  void
  flatten(RawMesh &raw, const NodeIndex &node);
} // namespace HctVem
