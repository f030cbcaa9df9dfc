#pragma once

#include "mesh/plane/adjacency.h"
#include "mesh/raw_mesh.h"

/// Every tolerance is relative. `nodes` and the tags give the file's names for
/// the mesh's vertices and cells.
namespace HctVem
{
  /// Refuse a cell that is not finite, not simple or flat, or has too many
  /// corners.
  void
  check_cell(const Sides                      &cell,
             const std::vector<RawMesh::Node> &nodes,
             std::size_t                       tag);

  /// Refuse a mesh that has overlapping cells or a hanging node.
  void
  check_mesh(const Mesh                     &mesh,
             const Adjacency                &adjacency,
             const RawMesh                  &raw,
             const std::vector<std::size_t> &cell_tags);
} // namespace HctVem
