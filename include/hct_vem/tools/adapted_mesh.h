#pragma once

#include <deal.II/grid/tria.h>

namespace HctVem
{
  /**
   * Stands in for `execute_coarsening_and_refinement()`, which cannot coarsen
   * triangles. It refines @p mesh, a copy of the coarse mesh, into what @p
   * flagged would become by its flags for refinement and coarsening.
   */
  void
  make_adapted_mesh(const dealii::Triangulation<2> &flagged,
                    dealii::Triangulation<2>       &mesh);
} // namespace HctVem
