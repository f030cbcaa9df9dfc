#pragma once

#include "mesh/mesh.h"

/// Conforming refinement. Cells and sides hand their labels down. A mesh with
/// other cells than triangles goes to refine_polygons().
namespace HctVem
{
  /// Cut each triangle into four similar ones.
  Mesh
  refine_uniformly(const Mesh &mesh);

  /// Make each triangle's longest side its side 0, which bisection cuts first.
  void
  start_from_longest_sides(Mesh &mesh);

  /**
   * Newest-vertex bisection of the marked cells, and of as few others as keep
   * the mesh conforming. Vertex 2 is a cell's newest.
   */
  Mesh
  refine_marked(const Mesh &mesh, const std::vector<bool> &marked);
} // namespace HctVem
