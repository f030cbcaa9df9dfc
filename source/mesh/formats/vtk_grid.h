#pragma once

#include "mesh/raw_mesh.h"

namespace HctVem
{
  /// An unstructured grid in VTK's terms. A file may store any array with any
  /// type, so all are doubles.
  struct VtkGrid
  {
    using Array = std::vector<double>;

    /// Check the arrays against each other, and make the mesh.
    RawMesh
    to_raw_mesh() const;

    /// Three coordinates each.
    Array points;

    /// Where each cell ends in `connectivity`.
    Array ends;
    Array connectivity;
    Array types;

    std::map<std::string, Array> cell_arrays;

    /// The data set's own arrays. Like meshio, we take one that holds a number
    /// and a dimension for the name of that group.
    std::map<std::string, Array> fields;
  };
} // namespace HctVem
