#pragma once

#include "base/notes.h"
#include "mesh/partition.h"
#include "problem/problem.h"

namespace HctVem
{
  struct DirichletJumps
  {
    std::vector<Position> places;
    std::optional<Note>   note;
  };

  /// Dirichlet data that jump, at a vertex or inside an edge. The @p ranks have
  /// a share each, and the root gets the result.
  DirichletJumps
  find_dirichlet_jumps(const MeshShare     &mesh,
                       const ComponentData &data,
                       const Communicator  &ranks);
} // namespace HctVem
