#pragma once

#include "mesh/mesh.h"

namespace HctVem
{
  /// Two groups of boundary edges, of which the second is the first, shifted
  /// or turned.
  using PeriodicPair = std::array<unsigned int, 2>;

  /**
   * Join the sides of each pair of a sorted @p mesh, so that they share their
   * vertices and edges. A node without a partner gets one, as a new corner of
   * the cell opposite. Return each cell's former number.
   */
  std::vector<unsigned int>
  join_periodic_sides(Mesh &mesh, const std::vector<PeriodicPair> &pairs);

  /// The cells that would get over two new corners on one side.
  std::vector<bool>
  crowded_by_periodic_sides(const Mesh                      &mesh,
                            const std::vector<PeriodicPair> &pairs);
} // namespace HctVem
