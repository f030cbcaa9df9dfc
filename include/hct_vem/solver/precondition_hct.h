#pragma once

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/trilinos_precondition.h>

namespace HctVem
{
  /**
   * A preconditioner for a symmetric positive definite matrix of FE_HCTVirtual,
   * with which the steps of CG hardly depend on the degree or the mesh size.
   *
   * It eliminates the unknowns inside each cell, smooths the others by
   * Gauss-Seidel sweeps, and hands the functions that are linear on each face
   * to ML. It takes hanging nodes, mixed degrees and systems, also with
   * Lagrange elements, and is used like any preconditioner of
   * `TrilinosWrappers`.
   */
  class PreconditionHCT : public dealii::TrilinosWrappers::PreconditionBase
  {
  public:
    /**
     * @param matrix has the rows of `dof_handler.locally_owned_dofs()`. It is
     * not referred to later.
     * @param dof_handler has the unknowns of the matrix.
     * @param constraints are the closed ones that it was assembled with.
     */
    template <int dim>
    void
    initialize(const dealii::TrilinosWrappers::SparseMatrix &matrix,
               const dealii::DoFHandler<dim>                &dof_handler,
               const dealii::AffineConstraints<double>      &constraints);
  };
} // namespace HctVem
