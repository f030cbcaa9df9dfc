#pragma once

#include "mesh/mesh.h"

namespace HctVem
{
  /**
   * For each probe, all cells whose closure holds it. Refuses a probe outside
   * the mesh, or on a crack, where the solution has two values.
   */
  std::vector<std::vector<unsigned int>>
  locate_probes(const Mesh &mesh, const std::vector<Position> &probes);
} // namespace HctVem
