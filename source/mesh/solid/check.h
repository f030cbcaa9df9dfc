#pragma once

#include <optional>

#include "base/notes.h"
#include "mesh/mesh.h"

namespace HctVem
{
  /**
   * Refuse a solid whose cells overlap, or touch in faces that do not match.
   * Return the note on faces that lie on each other and do match, as in a
   * crack. @p tags are the file's names for the cells, by Cell::origin. See
   * also RawMesh::is_saved.
   */
  std::optional<Note>
  check_solid(const Mesh                     &mesh,
              const std::vector<std::size_t> &tags,
              bool                            is_saved);
} // namespace HctVem
