// Poisson's equation in the manner of deal.II's step-3: -laplace(u) = 1 on
// (-1,1)^2 with u = 0 on the boundary. The three lines that differ from a
// program with FE_SimplexP are marked. It prints the mean of u, which is
// 0.1405770 by Saint-Venant's series.

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_mean_value.h>

#include <hct_vem/element.h> // Differs: the header.

#include <iomanip>
#include <iostream>

using namespace dealii;

class Poisson
{
public:
  explicit Poisson(const unsigned int degree)
    : mapping(FE_SimplexP<2>(1))
    , fe(degree)
    , quadrature(degree + 1)
    , dof_handler(triangulation)
  {
  }

  void
  run()
  {
    GridGenerator::subdivided_hyper_cube_with_simplices(
      triangulation, 16, -1, 1);
    setup_system();
    assemble_system();
    solve();
    std::cout << dof_handler.n_dofs() << " unknowns, mean "
              << std::setprecision(7)
              << VectorTools::compute_mean_value(
                   mapping, dof_handler, quadrature, solution, 0)
              << '\n';
  }

private:
  void
  setup_system()
  {
    dof_handler.distribute_dofs(fe);
    VectorTools::interpolate_boundary_values(
      mapping, dof_handler, 0, Functions::ZeroFunction<2>(), constraints);
    constraints.close();

    DynamicSparsityPattern dynamic_pattern(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, dynamic_pattern, constraints);
    sparsity_pattern.copy_from(dynamic_pattern);
    system_matrix.reinit(sparsity_pattern);
    system_rhs.reinit(dof_handler.n_dofs());
  }

  // The element is conforming, so there is no projection and no stabilizer.
  void
  assemble_system()
  {
    FEValues<2>                          fe_values(mapping,
                          fe,
                          quadrature,
                          update_values | update_gradients | update_JxW_values);
    FullMatrix<double>                   cell_matrix(fe.n_dofs_per_cell());
    Vector<double>                       cell_rhs(fe.n_dofs_per_cell());
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());

    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        fe_values.reinit(cell);
        cell_matrix = 0;
        cell_rhs    = 0;
        for (const unsigned int q : fe_values.quadrature_point_indices())
          for (const unsigned int i : fe_values.dof_indices())
            {
              for (const unsigned int j : fe_values.dof_indices())
                cell_matrix(i, j) += fe_values.shape_grad(i, q) *
                                     fe_values.shape_grad(j, q) *
                                     fe_values.JxW(q);
              cell_rhs(i) += fe_values.shape_value(i, q) * fe_values.JxW(q);
            }
        cell->get_dof_indices(indices);
        constraints.distribute_local_to_global(
          cell_matrix, cell_rhs, indices, system_matrix, system_rhs);
      }
  }

  void
  solve()
  {
    solution = system_rhs;
    SparseDirectUMFPACK().solve(system_matrix, solution);
    constraints.distribute(solution);
  }

  Triangulation<2>   triangulation;
  const MappingFE<2> mapping;

  // Differs: in place of FE_SimplexP<2>.
  const HctVem::FE_HCTVirtual<2> fe;

  // Differs: in place of QGaussSimplex<2>, which would miss the kinks.
  const HctVem::QHCT<2> quadrature;

  DoFHandler<2>             dof_handler;
  AffineConstraints<double> constraints;
  SparsityPattern           sparsity_pattern;
  SparseMatrix<double>      system_matrix;
  Vector<double>            system_rhs;
  Vector<double>            solution;
};

int
main()
{
  Poisson(5).run();
}
