#pragma once

#include "mesh/partition.h"

namespace HctVem
{
  /**
   * For each point, all cells whose closure holds it, by their numbers in the
   * whole mesh. Refuses a point outside the mesh, or on a crack, where the
   * solution has two values. Messages call it a @p noun.
   */
  std::vector<std::vector<unsigned int>>
  locate_points(const MeshShare             &mesh,
                const std::vector<Position> &points,
                const std::string           &noun);

  /// The cells that hold one of the @p points, or nearly so.
  std::set<unsigned int>
  cells_near(const Mesh &mesh, const std::vector<Position> &points);

  struct PlaceInCell
  {
    unsigned int piece;
    Position     reference;
  };

  /// The pieces of @p split that hold a point of the cell. It is deepest in the
  /// first.
  std::vector<PlaceInCell>
  locate_in_cell(const Mesh  &mesh,
                 std::size_t  cell,
                 const Split &split,
                 Position     point);

  /// The cell's corner at @p point, or `none`.
  unsigned int
  corner_at(const Mesh &mesh, std::size_t cell, Position point);
} // namespace HctVem
