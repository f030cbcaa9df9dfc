// Linear elasticity with an FESystem of two copies of the element:
// -div(2 mu eps(u) + lambda div(u) I) = f on the unit square. The errors fall
// at the optimal orders, k + 1 in L2 and k in H1.

#include <deal.II/base/convergence_table.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <hct_vem/element.h>

#include <iostream>

using namespace dealii;

constexpr unsigned int degree = 4;
constexpr double       lambda = 2, mu = 1;

// A plane wave: u = a sin(w . x).
const Tensor<1, 2> amplitude({1., -0.5}), wave({2., 3.});

class Displacement : public Function<2>
{
public:
  Displacement()
    : Function<2>(2)
  {
  }

  double
  value(const Point<2> &p, const unsigned int component) const override
  {
    return amplitude[component] * std::sin(wave * p);
  }

  Tensor<1, 2>
  gradient(const Point<2> &p, const unsigned int component) const override
  {
    return amplitude[component] * std::cos(wave * p) * wave;
  }
};

Tensor<1, 2>
force(const Point<2> &p)
{
  return (mu * wave.norm_square() * amplitude +
          (lambda + mu) * (amplitude * wave) * wave) *
         std::sin(wave * p);
}

void
assemble_cell(const FEValues<2>  &fe_values,
              FullMatrix<double> &matrix,
              Vector<double>     &rhs)
{
  const auto &v = fe_values[FEValuesExtractors::Vector(0)];
  for (const unsigned int q : fe_values.quadrature_point_indices())
    for (const unsigned int i : fe_values.dof_indices())
      {
        const SymmetricTensor<2, 2> stress =
          2 * mu * v.symmetric_gradient(i, q) +
          lambda * v.divergence(i, q) * unit_symmetric_tensor<2>();
        for (const unsigned int j : fe_values.dof_indices())
          matrix(i, j) +=
            stress * v.symmetric_gradient(j, q) * fe_values.JxW(q);
        rhs(i) += force(fe_values.quadrature_point(q)) * v.value(i, q) *
                  fe_values.JxW(q);
      }
}

Vector<double>
solve(const DoFHandler<2> &dof_handler)
{
  AffineConstraints<double> constraints;
  VectorTools::interpolate_boundary_values(
    dof_handler, 0, Displacement(), constraints);
  constraints.close();

  DynamicSparsityPattern dynamic_pattern(dof_handler.n_dofs());
  DoFTools::make_sparsity_pattern(dof_handler, dynamic_pattern);
  SparsityPattern pattern;
  pattern.copy_from(dynamic_pattern);
  SparseMatrix<double> matrix(pattern);
  Vector<double>       solution(dof_handler.n_dofs());

  FEValues<2>                          fe_values(dof_handler.get_fe(),
                        HctVem::QHCT<2>(degree + 1),
                        update_values | update_gradients |
                          update_quadrature_points | update_JxW_values);
  std::vector<types::global_dof_index> indices(fe_values.dofs_per_cell);
  for (const auto &cell : dof_handler.active_cell_iterators())
    {
      FullMatrix<double> cell_matrix(indices.size());
      Vector<double>     cell_rhs(indices.size());
      fe_values.reinit(cell);
      assemble_cell(fe_values, cell_matrix, cell_rhs);
      cell->get_dof_indices(indices);
      constraints.distribute_local_to_global(
        cell_matrix, cell_rhs, indices, matrix, solution);
    }

  SparseDirectUMFPACK().solve(matrix, solution);
  constraints.distribute(solution);
  return solution;
}

int
main()
{
  Triangulation<2> triangulation;
  GridGenerator::subdivided_hyper_cube_with_simplices(triangulation, 2);
  const FESystem<2> fe(HctVem::FE_HCTVirtual<2>(degree), 2);

  ConvergenceTable table;
  for (unsigned int cycle = 0; cycle < 3; ++cycle)
    {
      triangulation.refine_global();
      DoFHandler<2> dof_handler(triangulation);
      dof_handler.distribute_dofs(fe);
      const Vector<double> solution = solve(dof_handler);

      table.add_value("unknowns", dof_handler.n_dofs());
      for (const auto &[name, norm] :
           {std::pair("L2", VectorTools::L2_norm),
            std::pair("H1", VectorTools::H1_seminorm)})
        {
          Vector<double> errors;
          VectorTools::integrate_difference(
            get_default_linear_mapping(triangulation),
            dof_handler,
            solution,
            Displacement(),
            errors,
            HctVem::QHCT<2>(degree + 2),
            norm);
          table.add_value(name, errors.l2_norm());
          table.set_scientific(name, true);
        }
    }
  for (const char *name : {"L2", "H1"})
    table.evaluate_convergence_rates(name,
                                     ConvergenceTable::reduction_rate_log2);
  table.write_text(std::cout);
}
