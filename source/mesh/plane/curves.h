#pragma once

#include "mesh/level_set.h"
#include "mesh/mesh.h"

namespace HctVem
{
  /// Bend the sides of a first mesh onto their level sets. A cell that this or
  /// the file's curves would fold is refused.
  void
  bend_sides(Mesh &mesh, const std::vector<LevelSet> &level_sets);

  /// After refinement, a side has its parent's curve, and new vertices lie on
  /// the chord. Move them onto the curve, and give each side its own part.
  void
  follow_curves(Mesh &mesh, const std::vector<LevelSet> &level_sets);

  /// Refuse a mesh in which a curved side folds its cell.
  void
  check_folds(const Mesh &mesh);

  /// Make all sides straight.
  void
  straighten(Mesh &mesh);
} // namespace HctVem
