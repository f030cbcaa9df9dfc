// Linear elasticity on Voronoi cells: -div(2 mu eps(u) + lambda div(u) I) = f
// on the unit square. The top is loaded by a traction, and the other sides are
// held. The errors fall at the optimal orders, k + 1 in L2 and k in H1.

#include <deal.II/base/convergence_table.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/symmetric_tensor.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/sparse_direct.h>

#include <hct_vem/polygons.h>

#include <fstream>
#include <iostream>

using namespace dealii;
using namespace HctVem;

constexpr unsigned int degree = 3;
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
};

Tensor<2, 2>
displacement_gradient(const Point<2> &p)
{
  return std::cos(wave * p) * outer_product(amplitude, wave);
}

Tensor<2, 2>
stress(const Tensor<2, 2> &gradient)
{
  return 2 * mu * symmetrize(gradient) +
         lambda * trace(gradient) * unit_symmetric_tensor<2>();
}

Tensor<1, 2>
force(const Point<2> &p)
{
  return (mu * wave.norm_square() * amplitude +
          (lambda + mu) * (amplitude * wave) * wave) *
         std::sin(wave * p);
}

void
assemble_cell(const PolygonValues &values,
              FullMatrix<double>  &matrix,
              Vector<double>      &rhs)
{
  for (const unsigned int q : values.quadrature_point_indices())
    for (const unsigned int i : values.dof_indices())
      {
        Tensor<2, 2> gradient;
        gradient[values.component(i)] = values.shape_grad(i, q);
        const Tensor<2, 2> sigma      = stress(gradient) * values.JxW(q);
        for (const unsigned int j : values.dof_indices())
          matrix(i, j) += sigma[values.component(j)] * values.shape_grad(j, q);
        rhs(i) += force(values.quadrature_point(q))[values.component(i)] *
                  values.shape_value(i, q) * values.JxW(q);
      }
}

void
assemble_traction(const PolygonFaceValues &values, Vector<double> &rhs)
{
  for (const unsigned int q : values.quadrature_point_indices())
    {
      const Tensor<1, 2> traction =
        stress(displacement_gradient(values.quadrature_point(q))) *
        values.normal_vector(q);
      for (const unsigned int i : values.dof_indices())
        rhs(i) += traction[values.component(i)] * values.shape_value(i, q) *
                  values.JxW(q);
    }
}

Vector<double>
solve(const PolygonDoFHandler &dof_handler)
{
  AffineConstraints<double> constraints;
  for (const char *side : {"left", "right", "bottom"})
    dof_handler.interpolate_boundary_values(side, Displacement(), constraints);
  constraints.close();

  SparsityPattern pattern;
  pattern.copy_from(dof_handler.make_sparsity_pattern(constraints));
  SparseMatrix<double> matrix(pattern);
  Vector<double>       solution(dof_handler.n_dofs());

  PolygonValues     values(dof_handler, degree + 1);
  PolygonFaceValues face_values(dof_handler, QGauss<1>(degree + 1));
  for (const auto &cell : dof_handler.get_mesh().cells())
    {
      values.reinit(cell);
      FullMatrix<double> cell_matrix(values.n_dofs_per_cell());
      Vector<double>     cell_rhs(values.n_dofs_per_cell());
      assemble_cell(values, cell_matrix, cell_rhs);
      for (unsigned int face = 0; face < cell.n_vertices(); ++face)
        if (cell.at_boundary(face, "top"))
          {
            face_values.reinit(cell, face);
            assemble_traction(face_values, cell_rhs);
          }
      constraints.distribute_local_to_global(
        cell_matrix, cell_rhs, values.get_dof_indices(), matrix, solution);
    }

  SparseDirectUMFPACK().solve(matrix, solution);
  constraints.distribute(solution);
  return solution;
}

void
add_errors(const PolygonDoFHandler &dof_handler,
           const Vector<double>    &solution,
           ConvergenceTable        &table)
{
  PolygonValues values(dof_handler, degree + 2);
  double        l2 = 0, h1 = 0;
  for (const auto &cell : dof_handler.get_mesh().cells())
    {
      values.reinit(cell);
      for (const unsigned int q : values.quadrature_point_indices())
        for (const unsigned int c : {0, 1})
          {
            const Point<2> p = values.quadrature_point(q);
            l2 += std::pow(values.function_value(solution, q, c) -
                             Displacement().value(p, c),
                           2) *
                  values.JxW(q);
            h1 += (values.function_gradient(solution, q, c) -
                   displacement_gradient(p)[c])
                    .norm_square() *
                  values.JxW(q);
          }
    }
  table.add_value("unknowns", dof_handler.n_dofs());
  table.add_value("L2", std::sqrt(l2));
  table.add_value("H1", std::sqrt(h1));
}

int
main()
{
  ConvergenceTable table;
  for (const unsigned int n_cells : {64, 256, 1024})
    {
      const PolygonDoFHandler dof_handler(
        PolygonMesh::voronoi(n_cells), degree, 2);
      const Vector<double> solution = solve(dof_handler);
      add_errors(dof_handler, solution, table);

      std::ofstream file("displacement.vtu");
      DataOutPolygons(dof_handler, solution, {"u_x", "u_y"}).write_vtu(file);
    }
  for (const char *name : {"L2", "H1"})
    {
      table.set_scientific(name, true);
      table.evaluate_convergence_rates(name,
                                       ConvergenceTable::reduction_rate_log2);
    }
  table.write_text(std::cout);
}
