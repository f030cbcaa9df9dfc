#pragma once

#include <optional>

#include "base/notes.h"
#include "mesh/mesh.h"
#include "mesh/options.h"

namespace HctVem
{
  struct LoadedMesh
  {
    Mesh  mesh;
    Notes notes;

    /// For each curve, or in a solid each surface, that the file calls
    /// periodic, its nodes.
    std::vector<std::vector<Position>> periodic_curves;
  };

  /// Read, scale, merge, check and sort the file of @p options. Only the cell
  /// arrays that @p formulas mention are kept. For @p most_cells, see
  /// ReadOptions.
  LoadedMesh
  load_mesh(const MeshOptions &options,
            const std::string &formulas,
            std::size_t        most_cells);

  /// The note on curves from the file whose order is below the element's @p
  /// degree.
  std::optional<Note>
  find_low_geometry_order(const Mesh &mesh, unsigned int degree);
} // namespace HctVem
