#pragma once

#include "mesh/raw_mesh.h"

namespace HctVem
{
  /// The checked mesh, with counter-clockwise cells in the order of their first
  /// mention. It still needs sort_mesh().
  Mesh
  build_mesh(const RawMesh &raw);

  /// The cells, checked only one by one. The vertices are numbered like
  /// RawMesh::nodes, and all sides without a neighbour have one label.
  Mesh
  loose_cells(const RawMesh &raw);
} // namespace HctVem
