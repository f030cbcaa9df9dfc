// The benchmark's problem with deal.II's FE_SimplexP, CG and ML.
// Usage: simplex_p MESH DEGREE. Prints JSON.

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/timer.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <hct_vem/hct_vem.h>

#include <iostream>

#include "study/runtime.h"

using namespace dealii;

class Sines : public Function<2>
{
public:
  double
  value(const Point<2> &p, const unsigned int = 0) const override
  {
    return std::sin(M_PI * p[0]) * std::sin(M_PI * p[1]);
  }

  Tensor<1, 2>
  gradient(const Point<2> &p, const unsigned int = 0) const override
  {
    const Point<2> a = M_PI * p;
    return M_PI * Point<2>(std::cos(a[0]) * std::sin(a[1]),
                           std::sin(a[0]) * std::cos(a[1]));
  }
};

int
main(int, char **argv)
{
  const HctVem::Runtime runtime(argv[0]);
  Triangulation<2>      mesh;
  HctVem::read_triangulation(argv[1], mesh);
  const FE_SimplexP<2> fe(std::stoi(argv[2]));

  const Sines exact;

  Timer      timer;
  const auto lap = [&] {
    const double seconds = timer.wall_time();
    timer.restart();
    return seconds;
  };

  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(fe);
  AffineConstraints<double> constraints;
  DoFTools::make_zero_boundary_constraints(dofs, constraints);
  constraints.close();
  DynamicSparsityPattern pattern(dofs.n_dofs());
  DoFTools::make_sparsity_pattern(dofs, pattern, constraints, false);
  TrilinosWrappers::SparseMatrix matrix;
  matrix.reinit(pattern);
  Vector<double> load(dofs.n_dofs()), solution(dofs.n_dofs());
  std::cout << R"({"setup": )" << lap();

  FEValues<2>                          values(fe,
                     QGaussSimplex<2>(fe.degree + 1),
                     update_values | update_gradients |
                       update_quadrature_points | update_JxW_values);
  FullMatrix<double>                   cell_matrix(fe.n_dofs_per_cell());
  Vector<double>                       cell_load(fe.n_dofs_per_cell());
  std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
  for (const auto &cell : dofs.active_cell_iterators())
    {
      values.reinit(cell);
      cell_matrix = 0;
      cell_load   = 0;
      for (const unsigned int q : values.quadrature_point_indices())
        {
          const double source =
            2 * M_PI * M_PI * exact.value(values.quadrature_point(q));
          for (const unsigned int i : values.dof_indices())
            {
              cell_load(i) += source * values.shape_value(i, q) * values.JxW(q);
              for (const unsigned int j : values.dof_indices())
                cell_matrix(i, j) += values.shape_grad(i, q) *
                                     values.shape_grad(j, q) * values.JxW(q);
            }
        }
      cell->get_dof_indices(indices);
      constraints.distribute_local_to_global(
        cell_matrix, cell_load, indices, matrix, load);
    }
  matrix.compress(VectorOperation::add);
  std::cout << R"(, "assemble": )" << lap();

  TrilinosWrappers::PreconditionAMG multigrid;
  multigrid.initialize(
    matrix,
    TrilinosWrappers::PreconditionAMG::AdditionalData(true, fe.degree > 1));
  SolverControl control(1000, 1e-10 * load.l2_norm());
  SolverCG<>(control).solve(matrix, solution, load, multigrid);
  std::cout << R"(, "solve": )" << lap() << R"(, "iterations": )"
            << control.last_step();

  for (const auto &[key, norm] :
       {std::pair("l2_error", VectorTools::L2_norm),
        std::pair("h1_error", VectorTools::H1_seminorm)})
    {
      Vector<double> errors;
      VectorTools::integrate_difference(values.get_mapping(),
                                        dofs,
                                        solution,
                                        exact,
                                        errors,
                                        QGaussSimplex<2>(fe.degree + 2),
                                        norm);
      std::cout << ", \"" << key << "\": " << errors.l2_norm();
    }
  std::cout << "}\n";
}
