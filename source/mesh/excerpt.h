#pragma once

#include "mesh/partition.h"

namespace HctVem
{
  /// On the root, the cells of all ranks that touch some @p points, joined as
  /// they are in the whole mesh. That must be one that subdivide() can take.
  MeshShare
  gather_excerpt(const MeshShare             &mesh,
                 const std::vector<Position> &points,
                 const Communicator          &ranks);
} // namespace HctVem
