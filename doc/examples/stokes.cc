// Stokes flow, -laplace(u) + grad p = f and div u = 0, in the unit square with
// u = 0 on its sides. An FESystem joins two copies of the element with a
// discontinuous pressure of one degree less, so mass is conserved in each cell.
// The velocity's error has the order k + 1, and the pressure's the order k.

#include <deal.II/base/convergence_table.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>
#include <deal.II/numerics/vector_tools_mean_value.h>

#include <hct_vem/element.h>

#include <iostream>

using namespace dealii;
using numbers::PI;

// The pair is stable from degree 2. FE_SimplexDGP ends at 2 in deal.II 9.4.
constexpr unsigned int degree = 3;

const FEValuesExtractors::Vector velocities(0);
const FEValuesExtractors::Scalar pressure(2);

// A vortex, and a pressure with the given mean.
class Flow : public Function<2>
{
public:
  explicit Flow(const double mean)
    : Function<2>(3)
    , mean(mean)
  {
  }

  double
  value(const Point<2> &p, const unsigned int component) const override
  {
    const double x = PI * p[0], y = PI * p[1];
    return std::array{(1 - std::cos(2 * x)) * std::sin(2 * y),
                      (std::cos(2 * y) - 1) * std::sin(2 * x),
                      mean + std::cos(x) * std::cos(y)}[component];
  }

private:
  const double mean;
};

Tensor<1, 2>
force(const Point<2> &p)
{
  const double x = PI * p[0], y = PI * p[1];
  return Point<2>(4 * PI * PI * (1 - 2 * std::cos(2 * x)) * std::sin(2 * y) -
                    PI * std::sin(x) * std::cos(y),
                  4 * PI * PI * (2 * std::cos(2 * y) - 1) * std::sin(2 * x) -
                    PI * std::cos(x) * std::sin(y));
}

void
assemble_cell(const FEValues<2>  &fe_values,
              FullMatrix<double> &matrix,
              Vector<double>     &rhs)
{
  const auto &u = fe_values[velocities];
  const auto &p = fe_values[pressure];
  for (const unsigned int q : fe_values.quadrature_point_indices())
    for (const unsigned int i : fe_values.dof_indices())
      {
        for (const unsigned int j : fe_values.dof_indices())
          matrix(i, j) += (scalar_product(u.gradient(i, q), u.gradient(j, q)) -
                           u.divergence(i, q) * p.value(j, q) -
                           p.value(i, q) * u.divergence(j, q)) *
                          fe_values.JxW(q);
        rhs(i) += force(fe_values.quadrature_point(q)) * u.value(i, q) *
                  fe_values.JxW(q);
      }
}

Vector<double>
solve(const DoFHandler<2> &dof_handler)
{
  // The pressure is known only up to a constant, so one of its values is set.
  const FiniteElement<2>   &fe = dof_handler.get_fe();
  AffineConstraints<double> constraints;
  DoFTools::make_zero_boundary_constraints(
    dof_handler, constraints, fe.component_mask(velocities));
  constraints.add_line(
    *DoFTools::extract_dofs(dof_handler, fe.component_mask(pressure)).begin());
  constraints.close();

  DynamicSparsityPattern dynamic_pattern(dof_handler.n_dofs());
  DoFTools::make_sparsity_pattern(dof_handler, dynamic_pattern);
  SparsityPattern pattern;
  pattern.copy_from(dynamic_pattern);
  SparseMatrix<double> matrix(pattern);
  Vector<double>       solution(dof_handler.n_dofs());

  FEValues<2>                          fe_values(fe,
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
  const Mapping<2> &mapping = get_default_linear_mapping(triangulation);
  const FESystem<2> fe(
    HctVem::FE_HCTVirtual<2>(degree), 2, FE_SimplexDGP<2>(degree - 1), 1);
  const HctVem::QHCT<2> quadrature(degree + 2);

  ConvergenceTable table;
  for (unsigned int cycle = 0; cycle < 3; ++cycle)
    {
      triangulation.refine_global();
      DoFHandler<2> dof_handler(triangulation);
      dof_handler.distribute_dofs(fe);
      const Vector<double> solution = solve(dof_handler);
      const Flow           exact(VectorTools::compute_mean_value(
        mapping, dof_handler, quadrature, solution, pressure.component));

      table.add_value("unknowns", dof_handler.n_dofs());
      for (const auto &[name, components] :
           {std::pair("velocity", std::pair(0U, 2U)),
            std::pair("pressure", std::pair(2U, 3U))})
        {
          const ComponentSelectFunction<2> weight(components, 3);
          Vector<double>                   errors;
          VectorTools::integrate_difference(mapping,
                                            dof_handler,
                                            solution,
                                            exact,
                                            errors,
                                            quadrature,
                                            VectorTools::L2_norm,
                                            &weight);
          table.add_value(name, errors.l2_norm());
          table.set_scientific(name, true);
        }
    }
  for (const char *name : {"velocity", "pressure"})
    table.evaluate_convergence_rates(name,
                                     ConvergenceTable::reduction_rate_log2);
  table.write_text(std::cout);
}
