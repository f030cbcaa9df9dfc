#pragma once

#include "mesh/raw_mesh.h"

namespace HctVem
{
  /// The checked and sorted mesh of a file's volume cells. Its triangles and
  /// polygons give the groups of the faces. Adds to the file's notes. Merging
  /// welds coincident nodes, and joins the faces that lie on each other.
  Mesh
  build_solid(RawMesh &raw, bool merges_nodes);
} // namespace HctVem
