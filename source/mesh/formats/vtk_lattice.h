#pragma once

#include "mesh/formats/formats.h"
#include "mesh/formats/vtk_grid.h"

namespace HctVem
{
  /// VTK's images, rectilinear grids and structured grids. Their points come
  /// row by row, and their cells are not listed.
  struct Lattice
  {
    /// Refuses sizes that make no cells, or too many.
    Lattice(const VtkGrid::Array &sizes, const MeshFile &file);

    std::size_t
    n_cells() const;

    /// The coordinates of a rectilinear grid's points.
    VtkGrid::Array
    points(const std::array<VtkGrid::Array, 3> &axes) const;

    /// Those of an image, whose first point has the indices @p first. @p
    /// direction is a matrix, row by row.
    VtkGrid::Array
    points(const VtkGrid::Array &origin,
           const VtkGrid::Array &spacing,
           const VtkGrid::Array &first,
           const VtkGrid::Array &direction) const;

    /// Give voxels or pixels to @p grid, which has the points.
    void
    add_cells(VtkGrid &grid) const;

    /// The numbers of points.
    std::array<std::size_t, 3> n{};
  };
} // namespace HctVem
