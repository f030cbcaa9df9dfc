#pragma once

#include "base/communicator.h"
#include "mesh/options.h"
#include "problem/expression.h"

namespace HctVem
{
  /// Add the groups of Mesh/Boundaries. A group that the mesh already has
  /// grows. A condition that nothing meets is refused. The @p ranks may have a
  /// share each.
  void
  add_boundary_groups(const MeshOptions  &options,
                      const Constants    &constants,
                      Mesh               &mesh,
                      const Communicator &ranks = Communicator(MPI_COMM_SELF));

  /// The same for Mesh/Regions.
  void
  add_region_groups(const MeshOptions  &options,
                    const Constants    &constants,
                    Mesh               &mesh,
                    const Communicator &ranks = Communicator(MPI_COMM_SELF));
} // namespace HctVem
