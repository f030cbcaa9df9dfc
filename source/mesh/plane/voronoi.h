#pragma once

#include "mesh/mesh.h"
#include "mesh/options.h"

namespace HctVem
{
  /**
   * The Voronoi cells of @p n_cells random points in the unit square, after
   * Lloyd's steps have moved each point to its cell's centroid. The mesh has no
   * labels yet, and still needs sort_mesh().
   */
  Mesh
  voronoi_cells(std::size_t n_cells, const VoronoiOptions &options);
} // namespace HctVem
