#pragma once

#include "mesh/level_set.h"
#include "mesh/mesh.h"

namespace HctVem
{
  /// For each of Mesh::sides, whether its shape matters: it is on the boundary,
  /// in a group, or between cells with different regions or data.
  std::vector<bool>
  find_surface_sides(const Mesh &mesh);

  /// The surfaces that meet in a vertex, an edge or a face.
  class Surfaces
  {
  public:
    /// Add one of the faces there.
    void
    add(const Polygon &face, const LevelSet *level_set);

    bool
    exist() const
    {
      return size > 0;
    }

    /// Forget the surfaces that touch the first level set, since they fix no
    /// place on it. The @p anchors are the corners and the centre of what lies
    /// there.
    void
    drop_tangent_ones(const std::vector<Position> &anchors);

    /// The point near @p start on all level sets. The way there runs along the
    /// other surfaces.
    Position
    project(Position start) const;

    std::vector<const LevelSet *> level_sets;

    /// The largest diameter of the faces.
    double size = 0;

  private:
    Position
    normal_of(const LevelSet &level_set, Position point) const;

    /// Of the faces without a level set.
    std::vector<Position> normals;
  };
} // namespace HctVem
