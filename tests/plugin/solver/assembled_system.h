#pragma once

#include "support.h"

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

#include <hct_vem/hct_vem.h>

namespace Testing
{
  /// Laplace's operator for one component and that of elasticity for dim, with
  /// the source 1 and zero boundary values on the sides 0 and 2.
  struct AssembledSystem
  {
    template <int dim>
    explicit AssembledSystem(const DoFHandler<dim> &dofs)
    {
      const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dofs);
      DoFTools::make_hanging_node_constraints(dofs, constraints);
      for (const types::boundary_id id : {0, 2})
        DoFTools::make_zero_boundary_constraints(dofs, id, constraints);
      constraints.close();

      const IndexSet                   &owned = dofs.locally_owned_dofs();
      TrilinosWrappers::SparsityPattern pattern(
        owned, owned, relevant, MPI_COMM_WORLD);
      DoFTools::make_sparsity_pattern(
        dofs,
        pattern,
        constraints,
        false,
        dofs.get_triangulation().locally_owned_subdomain());
      pattern.compress();
      matrix.reinit(pattern);
      load.reinit(owned, MPI_COMM_WORLD);

      hp::QCollection<dim> rules;
      for (const FiniteElement<dim> &fe : dofs.get_fe_collection())
        rules.push_back(QHCT<dim>(fe.degree));
      const hp::MappingCollection<dim> mapping(linear_mapping<dim>());
      hp::FEValues<dim>                values(mapping,
                               dofs.get_fe_collection(),
                               rules,
                               update_values | update_gradients |
                                 update_JxW_values);
      for (const auto &cell : dofs.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            values.reinit(cell);
            std::vector<types::global_dof_index> indices(
              cell->get_fe().n_dofs_per_cell());
            cell->get_dof_indices(indices);
            add_cell(values.get_present_fe_values(), indices);
          }
      matrix.compress(VectorOperation::add);
      load.compress(VectorOperation::add);
    }

    template <int dim>
    void
    add_cell(const FEValues<dim>                        &values,
             const std::vector<types::global_dof_index> &indices)
    {
      const unsigned int n = values.n_quadrature_points;
      FullMatrix<double> strains(indices.size(), dim * (dim + 1) / 2 * n),
        cell_matrix(indices.size());
      Vector<double> cell_load(indices.size());
      for (const unsigned int i : values.dof_indices())
        for (const unsigned int q : values.quadrature_point_indices())
          {
            const Tensor<1, dim> gradient =
              std::sqrt(values.JxW(q)) * values.shape_grad(i, q);
            const unsigned int c =
              values.get_fe().system_to_component_index(i).first;
            for (unsigned int d = 0; d < dim; ++d)
              strains(i, (d == c ? c : dim + c + d - 1) * n + q) =
                gradient[d] /
                (d == c || values.get_fe().n_components() == 1 ? 1 : M_SQRT2);
            cell_load[i] += values.shape_value(i, q) * values.JxW(q);
          }
      strains.mTmult(cell_matrix, strains);
      constraints.distribute_local_to_global(
        cell_matrix, cell_load, indices, matrix, load);
    }

    /// The steps of CG to a relative residual of 1e-10.
    unsigned int
    steps(const TrilinosWrappers::PreconditionBase &preconditioner) const
    {
      TrilinosWrappers::MPI::Vector solution(load), residual(load);
      solution = 0;
      SolverControl control(1000, 1e-10 * load.l2_norm());
      SolverCG<TrilinosWrappers::MPI::Vector>(control).solve(
        matrix, solution, load, preconditioner);
      EXPECT_LT(matrix.residual(residual, solution, load),
                1e-8 * load.l2_norm());
      return control.last_step();
    }

    AffineConstraints<double>      constraints;
    TrilinosWrappers::SparseMatrix matrix;
    TrilinosWrappers::MPI::Vector  load;
  };
} // namespace Testing
