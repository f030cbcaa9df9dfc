// The heat equation u_t = laplace(u) + f, by the theta scheme. The
// solution is a hot spot that moves across the square, and the mesh follows it:
// finer ahead, and coarser again behind. It prints the time, the numbers of
// cells and of fine cells in the left half, and the relative L2 error.

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_refinement.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/matrix_tools.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>
#include <deal.II/numerics/vector_tools_rhs.h>

#include <hct_vem/element.h>

#include <iostream>

using namespace dealii;
using Formula = ScalarFunctionFromFunctionObject<2>;

constexpr double width = 0.15, time_step = 0.01;

// Crank and Nicolson's 1/2 would never damp the ripples that a change of mesh
// leaves, and they would keep it fine. This small shift does, at the same
// order.
constexpr double theta = 0.5 + 5 * time_step;

// u = exp(-|x - c|^2 / width^2), with the centre c = (t - 0.4, 0).
Formula
hot_spot(const double t)
{
  return Formula([t](const Point<2> &x) {
    return std::exp(-x.distance_square({t - 0.4, 0}) / (width * width));
  });
}

Formula
source(const double t)
{
  return Formula([t, u = hot_spot(t)](const Point<2> &x) {
    const Tensor<1, 2> r = (x - Point<2>(t - 0.4, 0)) / width;
    return (2 * r[0] * width + 4 - 4 * r * r) / (width * width) * u.value(x);
  });
}

class Heat
{
public:
  void
  run()
  {
    GridGenerator::subdivided_hyper_cube_with_simplices(coarse_mesh, 6, -1, 1);
    triangulation.copy_triangulation(coarse_mesh);
    setup_system();
    for (unsigned int cycle = 0; cycle < 4; ++cycle)
      {
        HctVem::interpolate(mapping, dof_handler, hot_spot(0), solution);
        constraints.distribute(solution);
        if (cycle < 3)
          adapt();
      }

    report(0);
    for (unsigned int step = 1; step <= 80; ++step)
      {
        advance((step - 1 + theta) * time_step);
        if (step % 4 == 0)
          adapt();
        if (step % 20 == 0)
          report(step * time_step);
      }
  }

private:
  // With M the mass and A the stiffness matrix, the weighted mean
  // v = theta u_new + (1 - theta) u solves
  // (M / (theta dt) + A) v = M u / (theta dt) + f.
  void
  setup_system()
  {
    dof_handler.reinit(triangulation);
    dof_handler.distribute_dofs(fe);
    solution.reinit(dof_handler.n_dofs());
    constraints.clear();
    DoFTools::make_hanging_node_constraints(dof_handler, constraints);
    DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
    constraints.close();

    DynamicSparsityPattern dynamic_pattern(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, dynamic_pattern, constraints);
    pattern.copy_from(dynamic_pattern);
    mass.reinit(pattern);
    MatrixCreator::create_mass_matrix(mapping, dof_handler, quadrature, mass);
    mass *= 1 / (theta * time_step);

    SparseMatrix<double> matrix(pattern);
    MatrixCreator::create_laplace_matrix(
      mapping, dof_handler, quadrature, matrix);
    matrix.add(1, mass);
    constraints.condense(matrix);
    inverse.initialize(matrix);
  }

  void
  advance(const double mid_time)
  {
    Vector<double> mean(dof_handler.n_dofs());
    VectorTools::create_right_hand_side(
      mapping, dof_handler, quadrature, source(mid_time), mean);
    mass.vmult_add(mean, solution);
    constraints.condense(mean);
    inverse.solve(mean);
    constraints.distribute(mean);
    solution.sadd(1 - 1 / theta, 1 / theta, mean);
  }

  void
  adapt()
  {
    const Vector<float> indicators =
      HctVem::estimate_flux_jumps(mapping, dof_handler, solution);
    GridRefinement::refine(triangulation, indicators, 1e-3);
    GridRefinement::coarsen(triangulation, indicators, 5e-5);

    const HctVem::SolutionTransferHCT transfer(dof_handler, solution);

    // deal.II cannot coarsen triangles, so the mesh is built anew.
    Triangulation<2> adapted;
    adapted.copy_triangulation(coarse_mesh);
    HctVem::make_adapted_mesh(triangulation, adapted);
    triangulation.clear();
    triangulation.copy_triangulation(adapted);

    setup_system();
    transfer.interpolate(dof_handler, solution);
    constraints.distribute(solution);
  }

  void
  report(const double time) const
  {
    Vector<double> errors;
    VectorTools::integrate_difference(mapping,
                                      dof_handler,
                                      solution,
                                      hot_spot(time),
                                      errors,
                                      quadrature,
                                      VectorTools::L2_norm);
    unsigned int on_the_left = 0;
    for (const auto &cell : triangulation.active_cell_iterators())
      on_the_left += cell->level() > 1 && cell->center()[0] < 0 ? 1 : 0;
    std::cout << time << ' ' << triangulation.n_active_cells() << ' '
              << on_the_left << ' '
              << errors.l2_norm() / (width * std::sqrt(numbers::PI / 2))
              << '\n';
  }

  Triangulation<2>               coarse_mesh;
  Triangulation<2>               triangulation;
  const MappingFE<2>             mapping{FE_SimplexP<2>(1)};
  const HctVem::FE_HCTVirtual<2> fe{4};
  const HctVem::QHCT<2>          quadrature{5};
  DoFHandler<2>                  dof_handler;
  AffineConstraints<double>      constraints;
  SparsityPattern                pattern;
  SparseMatrix<double>           mass;
  SparseDirectUMFPACK            inverse;
  Vector<double>                 solution;
};

int
main()
{
  Heat().run();
}
