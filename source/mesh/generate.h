#pragma once

#include "mesh/options.h"
#include "mesh/partition.h"

namespace HctVem
{
  /// A built-in mesh, with its boundary groups.
  Mesh
  generate_mesh(Geometry              geometry,
                unsigned int          level,
                const VoronoiOptions &voronoi = {});

  /// The irregular square, from the uniform one of its level.
  MeshShare
  make_irregular(const MeshShare &uniform, const Communicator &ranks);

  /// About the size of generate_mesh()'s result, without making it.
  MeshSize
  predicted_size(Geometry              geometry,
                 unsigned int          level,
                 const VoronoiOptions &voronoi);
} // namespace HctVem
