#pragma once

#include <Eigen/Core>

#include "mesh/solid/editor.h"

namespace HctVem
{
  /**
   * The linear map under which a cell's cuts are judged. It leaves a cell as it
   * is, unless that is more than @p tolerated times as long as thick. Such a
   * cell is made nearly round, and so its parts keep its proportions.
   */
  Eigen::Matrix3d
  cutting_frame(const SolidEditor &editor, unsigned int cell, double tolerated);

  /**
   * Cut a cell in two by a plane, and return the new cell. Of many planes, this
   * takes the one with the smallest section that about halves the cell, makes
   * few vertices, and misses none narrowly. So a box is cut across its longest
   * side, and a cut of a neighbour is continued.
   */
  unsigned int
  cut_by_plane(SolidEditor           &editor,
               unsigned int           cell,
               const Eigen::Matrix3d &frame);
} // namespace HctVem
