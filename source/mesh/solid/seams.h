#pragma once

#include <optional>

#include "base/notes.h"
#include "mesh/solid/poly_mesh.h"

namespace HctVem
{
  /**
   * Find neighbours that have nodes in common but no face. If their faces are
   * warped, a thin gap lies between them, which check_solid() cannot see. A
   * face that has only corners of the one opposite is refused. If more faces
   * close the gap, it could be a true pore, and gets the note. The faces must
   * still be those of the file, whose names for the cells are the @p tags.
   */
  std::optional<Note>
  find_gaps(const PolyMesh &mesh, const std::vector<std::size_t> &tags);

  /// For cells that touch in faces that do not match.
  [[noreturn]] void
  refuse_mismatch(std::size_t cell, std::size_t other, Position place);
} // namespace HctVem
