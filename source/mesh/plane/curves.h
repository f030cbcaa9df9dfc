#pragma once

#include <functional>
#include <optional>

#include "base/notes.h"
#include "mesh/mesh.h"

namespace HctVem
{
  /// An entry of Mesh/Curves: the edges of some groups lie on the zero set of a
  /// function.
  struct LevelSet
  {
    std::string title;

    /// For each label of the edges.
    std::vector<bool>               applies;
    std::function<double(Position)> function;
  };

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

  /// The note on curves from the file whose order is below the element's @p
  /// degree.
  std::optional<Note>
  find_low_geometry_order(const Mesh &mesh, unsigned int degree);
} // namespace HctVem
