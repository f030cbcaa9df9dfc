// Newton's method for the minimal surface equation
// -div(grad u / sqrt(1 + |grad u|^2)) = 0 on (-1,1)^2, as in deal.II's step-15.
// The solution is Scherk's surface, log(cos y / cos x). It prints the residual
// of each step, which falls quadratically, and then the L2 error.

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <hct_vem/element.h>

#include <iostream>

using namespace dealii;

constexpr unsigned int degree = 5;

// The solution's gradient is known at every point, so a nonlinear term needs no
// projection.
void
assemble_cell(const FEValues<2>    &fe_values,
              const Vector<double> &solution,
              FullMatrix<double>   &jacobian,
              Vector<double>       &residual)
{
  std::vector<Tensor<1, 2>> gradients(fe_values.n_quadrature_points);
  fe_values.get_function_gradients(solution, gradients);
  for (const unsigned int q : fe_values.quadrature_point_indices())
    {
      const Tensor<1, 2> &g = gradients[q];
      const double        a = 1 / std::sqrt(1 + g * g);
      for (const unsigned int i : fe_values.dof_indices())
        {
          const Tensor<1, 2> test =
            a * fe_values.JxW(q) * fe_values.shape_grad(i, q);
          const Tensor<1, 2> linearized = test - a * a * (g * test) * g;
          for (const unsigned int j : fe_values.dof_indices())
            jacobian(i, j) += linearized * fe_values.shape_grad(j, q);
          residual(i) += g * test;
        }
    }
}

int
main()
{
  Triangulation<2> triangulation;
  GridGenerator::subdivided_hyper_cube_with_simplices(triangulation, 8, -1, 1);
  const Mapping<2> &mapping = get_default_linear_mapping(triangulation);
  DoFHandler<2>     dof_handler(triangulation);
  dof_handler.distribute_dofs(HctVem::FE_HCTVirtual<2>(degree));
  const HctVem::QHCT<2> quadrature(degree + 2);

  // The first guess has the right boundary values, and the updates have none.
  const ScalarFunctionFromFunctionObject<2> scherk([](const Point<2> &p) {
    return std::log(std::cos(p[1]) / std::cos(p[0]));
  });
  const ScalarFunctionFromFunctionObject<2> guess([&](const Point<2> &p) {
    return scherk.value(p) + 0.2 * (1 - p[0] * p[0]) * (1 - p[1] * p[1]);
  });
  Vector<double>                            solution(dof_handler.n_dofs());
  HctVem::interpolate(mapping, dof_handler, guess, solution);
  AffineConstraints<double> constraints;
  DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
  constraints.close();

  DynamicSparsityPattern dynamic_pattern(dof_handler.n_dofs());
  DoFTools::make_sparsity_pattern(dof_handler, dynamic_pattern);
  SparsityPattern pattern;
  pattern.copy_from(dynamic_pattern);

  FEValues<2>                          fe_values(mapping,
                        dof_handler.get_fe(),
                        quadrature,
                        update_gradients | update_JxW_values);
  std::vector<types::global_dof_index> indices(fe_values.dofs_per_cell);
  for (unsigned int step = 0; step < 20; ++step)
    {
      SparseMatrix<double> jacobian(pattern);
      Vector<double>       residual(dof_handler.n_dofs());
      for (const auto &cell : dof_handler.active_cell_iterators())
        {
          FullMatrix<double> cell_jacobian(indices.size());
          Vector<double>     cell_residual(indices.size());
          fe_values.reinit(cell);
          assemble_cell(fe_values, solution, cell_jacobian, cell_residual);
          cell->get_dof_indices(indices);
          constraints.distribute_local_to_global(
            cell_jacobian, cell_residual, indices, jacobian, residual);
        }

      std::cout << "residual " << residual.l2_norm() << '\n';
      if (residual.l2_norm() < 1e-10)
        break;
      SparseDirectUMFPACK().solve(jacobian, residual);
      solution -= residual;
    }

  Vector<double> errors;
  VectorTools::integrate_difference(mapping,
                                    dof_handler,
                                    solution,
                                    scherk,
                                    errors,
                                    quadrature,
                                    VectorTools::L2_norm);
  std::cout << "error " << errors.l2_norm() << '\n';
}
