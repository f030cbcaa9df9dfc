#pragma once

#include "mesh/mesh.h"

namespace HctVem
{
  /**
   * Cut each marked cell into cells of about half its size.
   *
   * A convex cell is cut from its centroid to the midpoints of its straight
   * sides, and a triangle into four. Any other cell falls into its pieces
   * first. The new nodes become corners of the neighbours, and a neighbour that
   * gathers three inside one straight side is cut too. So cells grow neither
   * ever thinner nor ever richer in corners.
   */
  Mesh
  refine_polygons(const Mesh &mesh, std::vector<bool> marked);
} // namespace HctVem
