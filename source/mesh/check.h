#pragma once

#include "mesh/raw_mesh.h"

namespace HctVem
{
  /**
   * Refuse a mesh that is not planar, or has flat or overlapping triangles or a
   * hanging node. @p nodes and @p cell_tags give the file's names for the
   * mesh's vertices and cells. Every tolerance is relative.
   */
  void
  check_mesh(const Mesh                       &mesh,
             const std::vector<unsigned int>  &twins,
             const std::vector<RawMesh::Node> &nodes,
             const std::vector<std::size_t>   &cell_tags);
} // namespace HctVem
