#pragma once

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/component_mask.h>
#include <deal.II/lac/affine_constraints.h>

namespace HctVem
{
  /**
   * Add the constraints that make the solution equal on two parts of the
   * boundary. Use this in place of `DoFTools::make_periodicity_constraints()`,
   * which is silently wrong on triangles.
   *
   * A translation must take the coarse faces of @p first to those of @p second.
   * The two sides may be refined differently, and have different degrees.
   *
   * Call it after `make_hanging_node_constraints()`, once for each pair of
   * sides, and before adding boundary values. On several ranks each needs both
   * sides, so the mesh must be `parallel::shared` without artificial cells.
   */
  void
  make_periodicity_constraints(const dealii::DoFHandler<2>       &dof_handler,
                               dealii::types::boundary_id         first,
                               dealii::types::boundary_id         second,
                               dealii::AffineConstraints<double> &constraints,
                               const dealii::ComponentMask       &mask = {});
} // namespace HctVem
