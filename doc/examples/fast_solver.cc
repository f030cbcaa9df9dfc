// The solver of the program hct-vem, called with deal.II's objects. On the unit
// square, -div((1 + x) grad u) = 0 with u = 0 on the left and u = 1 on the
// right has the solution log(1 + x) / log(2). It prints the error, and the
// flux on the right, which is 1 / log(2) = 1.442695041.

#include <deal.II/base/mpi.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <hct_vem/hct_vem.h>

#include <iomanip>
#include <iostream>

using namespace dealii;

int
main(int argc, char **argv)
{
  // Trilinos needs MPI, even on one process.
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);

  constexpr types::boundary_id left = 1, right = 2;
  Triangulation<2>             triangulation;
  GridGenerator::subdivided_hyper_cube_with_simplices(triangulation, 64);
  for (const auto &face : triangulation.active_face_iterators())
    if (face->at_boundary() && std::abs(face->center()[0] - 0.5) > 0.5 - 1e-12)
      face->set_boundary_id(face->center()[0] < 0.5 ? left : right);

  DoFHandler<2> dof_handler(triangulation);
  dof_handler.distribute_dofs(HctVem::FE_HCTVirtual<2>(4));

  // The other two sides have no condition, and so no flux.
  const ScalarFunctionFromFunctionObject<2> diffusion(
    [](const Point<2> &p) { return 1 + p[0]; });
  const Functions::ConstantFunction<2> zero(0), one(1);
  HctVem::EllipticProblem              problem;
  problem.diffusion = &diffusion;
  problem.dirichlet = {{left, &zero}, {right, &one}};

  Vector<double>          solution;
  const HctVem::SolveInfo info = HctVem::solve(dof_handler, problem, solution);

  // The vector is an ordinary one of this DoFHandler.
  const ScalarFunctionFromFunctionObject<2> exact(
    [](const Point<2> &p) { return std::log2(1 + p[0]); });
  Vector<double> errors;
  VectorTools::integrate_difference(get_default_linear_mapping(triangulation),
                                    dof_handler,
                                    solution,
                                    exact,
                                    errors,
                                    HctVem::QHCT<2>(6),
                                    VectorTools::L2_norm);

  std::cout << dof_handler.n_dofs() << " unknowns, " << info.iterations
            << " steps\n"
            << "L2 error " << errors.l2_norm() << '\n'
            << "flux " << std::setprecision(10) << info.fluxes.at(right)
            << '\n';
}
