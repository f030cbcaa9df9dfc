#pragma once

#include <string_view>

#include "mesh/raw_mesh.h"

/// A reader for each format. Text must have passed decode_text().
namespace HctVem
{
  /// It also holds for what compressed data grow to.
  constexpr std::size_t max_file_size = std::size_t(8) << 30U;

  /// Gmsh's versions 2 and 4.1, text or binary.
  RawMesh
  read_gmsh(std::string_view bytes);

  /// Legacy VTK, text or binary. An empty @p group_array stands for the usual
  /// ones.
  RawMesh
  read_vtk(std::string_view bytes, const std::string &group_array);

  RawMesh
  read_vtu(std::string_view bytes, const std::string &group_array);

  RawMesh
  read_matlab(std::string_view bytes);

  RawMesh
  read_medit(std::string_view text);

  RawMesh
  read_freefem(std::string_view text);

  RawMesh
  read_off(std::string_view text);

  RawMesh
  read_obj(std::string_view text);

  RawMesh
  read_typ2(std::string_view text);

  /// The texts by their extensions. The last two may be empty.
  struct TriangleFiles
  {
    std::string node;
    std::string ele;
    std::string edge;
    std::string poly;
  };

  RawMesh
  read_triangle(const TriangleFiles &files);

  /// The order of a line, triangle or quadrilateral with so many nodes, with
  /// inner ones if that fits. It is 0 if none does.
  unsigned int
  order_of_element(unsigned int n_corners, std::size_t n_nodes);

  /// The sign of Gmsh's physical tag only says how an element is turned.
  inline int
  physical_group(const int tag)
  {
    return std::abs(std::max(tag, -INT_MAX));
  }

  [[noreturn]] void
  refuse_element_type(std::size_t tag, std::size_t type);

  /// For the formats that are read only in the plane.
  [[noreturn]] void
  refuse_volume_elements();
} // namespace HctVem
