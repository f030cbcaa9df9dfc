#pragma once

#include "mesh/plane/periodic.h"

namespace HctVem
{
  /// Join the faces of each pair, so that they share their vertices, edges and
  /// faces. They must match. The cells keep their numbers.
  void
  join_periodic_faces(Mesh &mesh, const std::vector<PeriodicPair> &pairs);
} // namespace HctVem
