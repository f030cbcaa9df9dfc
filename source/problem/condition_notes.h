#pragma once

#include "base/notes.h"
#include "problem/problem.h"

/// Boundary conditions that can be solved, but hardly mean what the user wants.
/// These take the whole mesh.
namespace HctVem
{
  /// Dirichlet data that jump, at a vertex or inside an edge.
  std::optional<Note>
  find_dirichlet_jumps(const Mesh &mesh, const Problem &problem);

  /// Edges without a condition on one of a file's periodic curves, which are
  /// given by their nodes.
  std::optional<Note>
  find_unused_periodicity(const Mesh                               &mesh,
                          const Problem                            &problem,
                          const std::vector<std::vector<Position>> &curves);
} // namespace HctVem
