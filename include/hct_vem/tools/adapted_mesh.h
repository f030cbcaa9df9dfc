#pragma once

#include <deal.II/grid/tria.h>

namespace HctVem
{
  /**
   * Stands in for `execute_coarsening_and_refinement()`, which cannot coarsen
   * triangles. It refines @p mesh, a copy of the coarse mesh, into what @p
   * flagged would become by its flags for refinement and coarsening. Material
   * and boundary ids come along. Mixed degrees belong to the `DoFHandler`, and
   * must be set again.
   */
  void
  make_adapted_mesh(const dealii::Triangulation<2> &flagged,
                    dealii::Triangulation<2>       &mesh);
} // namespace HctVem
