#pragma once

#include "mesh/formats/scanner.h"
#include "mesh/raw_mesh.h"

namespace HctVem
{
  struct NumberType
  {
    std::size_t size;
    double (*read)(Scanner &);
  };

  /// By its name in a legacy or an XML file. Null if it is not a number.
  const NumberType *
  find_number_type(std::string_view name);

  inline bool
  is_ghost_array(const std::string &name)
  {
    return name == "vtkGhostType" || name == "vtkGhostLevels";
  }

  /// An unstructured grid in VTK's terms. A file may store any array with any
  /// type, so all are doubles.
  struct VtkGrid
  {
    using Array = std::vector<double>;

    /// Check the arrays against each other, and make the mesh.
    RawMesh
    to_raw_mesh(const std::string &group_array) const;

    /// Add a @p piece, which counts its own points and corners from 0.
    void
    append(const VtkGrid &piece);

    /// Three coordinates each.
    Array points;

    /// Where each cell ends in `connectivity`.
    Array ends;
    Array connectivity;
    Array types;

    /// By cell, a polyhedron's number of faces, and for each face its number of
    /// points and these. A legacy file has that in `connectivity`.
    std::map<std::size_t, Array> face_streams;

    std::map<std::string, Array> cell_arrays;
    std::map<std::string, Array> point_arrays;

    /// The data set's own arrays of pairs. A number and a dimension give that
    /// group the array's name.
    std::map<std::string, Array> fields;
  };
} // namespace HctVem
