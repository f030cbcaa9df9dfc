#pragma once

#include "mesh/plane/periodic.h"

namespace HctVem
{
  /**
   * Refine the @p marked cells of a solid, or all cells if the list is empty.
   * The result is straight, and its cells lie in these @p parents.
   *
   * Uniformly, a tetrahedron is cut into eight through the midpoints of its
   * edges. A marked one is bisected across its longest edge, with as few others
   * as keep the mesh conforming. Any other cell is cut into eight by planes,
   * and its neighbours gain faces. Those that gain too many are cut too.
   */
  Mesh
  refine_solid(const Mesh                      &mesh,
               const std::vector<bool>         &marked,
               const std::vector<PeriodicPair> &pairs,
               std::vector<unsigned int>       &parents);
} // namespace HctVem
