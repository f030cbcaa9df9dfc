#pragma once

#include "mesh/solid/poly_mesh.h"

namespace HctVem
{
  /**
   * Number the edges and faces, and split the cells. The faces must be flat.
   * Cells and vertices keep their numbers. Each cell lists its corners by
   * ascending @p ranks, or else by ascending numbers.
   */
  Mesh
  to_mesh(PolyMesh poly, const std::vector<unsigned int> &ranks = {});

  /// The way back, for a mesh without periodic faces.
  PolyMesh
  to_poly_mesh(const Mesh &mesh);

  /// The vertices of a cell's face, counter-clockwise from outside.
  Loop
  outward_loop(const Mesh &mesh, unsigned int cell, unsigned int s);
} // namespace HctVem
