#pragma once

#include "mesh/raw_mesh.h"

namespace HctVem
{
  /**
   * Maps close a polygon by repeating its first point, often as a node of its
   * own. So two neighbouring corners that coincide become one node, in all
   * elements. So do any two corners of a standard volume cell. Cells with fewer
   * distinct corners than a simplex then go, with a note.
   */
  void
  weld_repeated_corners(RawMesh &raw, const NodeIndex &node);
} // namespace HctVem
