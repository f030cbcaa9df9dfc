#pragma once

#include "mesh/mesh.h"
#include "mesh/options.h"

namespace HctVem
{
  /**
   * A built-in mesh. Its boundary groups are left, right, bottom and top, and
   * on the L-shape also notch. The honeycomb has the one group boundary.
   */
  Mesh
  generate_mesh(Geometry              geometry,
                unsigned int          level,
                const VoronoiOptions &voronoi = {});

  /// About the size of generate_mesh()'s result, without making it.
  MeshSize
  predicted_size(Geometry              geometry,
                 unsigned int          level,
                 const VoronoiOptions &voronoi);
} // namespace HctVem
