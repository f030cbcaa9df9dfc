#pragma once

#include "mesh/mesh.h"
#include "mesh/options.h"

namespace HctVem
{
  /// The cube, Fichera's corner or the Voronoi cube. The boundary groups are
  /// left, right, front, back, bottom and top, and for Fichera's also notch.
  Mesh
  generate_solid(Geometry              geometry,
                 unsigned int          level,
                 const VoronoiOptions &voronoi = {});

  /// About the size of that, without making it.
  MeshSize
  predicted_solid_size(Geometry              geometry,
                       unsigned int          level,
                       const VoronoiOptions &voronoi);
} // namespace HctVem
