#pragma once

#include <optional>

#include "base/notes.h"
#include "mesh/level_set.h"
#include "mesh/mesh.h"

namespace HctVem
{
  /**
   * Give the tetrahedra of a refined solid the shapes of their @p parents in
   * the @p coarse one, and bend them onto the level sets. The new vertices must
   * lie in the straight parents, and are moved.
   *
   * Other cells stay straight, and so do tetrahedra that would fold. The result
   * is the note on that.
   */
  std::optional<Note>
  bend_cells(Mesh                            &mesh,
             const Mesh                      &coarse,
             const std::vector<unsigned int> &parents,
             const std::vector<LevelSet>     &level_sets);

  /// The same for a first mesh, with the shapes from its file.
  std::optional<Note>
  bend_cells(Mesh &mesh, const std::vector<LevelSet> &level_sets);
} // namespace HctVem
