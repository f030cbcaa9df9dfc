#pragma once

#include <optional>

#include "mesh/raw_mesh.h"

namespace HctVem
{
  /**
   * Give the tetrahedra the shapes that the file's elements of higher order
   * have: volumes, triangles and lines. For each Cell::origin, @p elements has
   * its place in RawMesh::volumes. The result is the note on other curved
   * cells.
   */
  std::optional<Note>
  add_file_shapes(const RawMesh                   &raw,
                  const NodeIndex                 &node,
                  const std::vector<unsigned int> &elements,
                  Mesh                            &mesh);
} // namespace HctVem
