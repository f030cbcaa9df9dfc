#pragma once

#include "base/notes.h"
#include "problem/problem_text.h"

/// Conditions and data that can be solved for, but hardly mean what the user
/// wants.
namespace HctVem
{
  /// Edges without a condition on one of a file's periodic curves, which are
  /// given by their nodes.
  std::optional<Note>
  find_unused_periodicity(const Mesh                               &mesh,
                          const ComponentData                      &data,
                          const std::vector<std::vector<Position>> &curves);

  /// A group n that an entry names, beside a group -n that none does. Formats
  /// other than Gmsh's cannot say whether the sign is only an orientation.
  std::optional<Note>
  find_signed_groups(const Mesh &mesh, const ProblemText &text);

  /// A cell array or a constant that takes the name of the solution or the
  /// time.
  std::optional<Note>
  find_hidden_variable(const Mesh &mesh, const ProblemText &text);

  /// Data that the kind of analysis does not use, or that lose their effect on
  /// it.
  std::optional<Note>
  find_idle_data(const Problem &problem, const ProblemText &text);
} // namespace HctVem
