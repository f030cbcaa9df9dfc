// hp-adaptivity for the corner singularity u = r^(2/3) cos(2 phi / 3) on the
// L-shape. A marked cell at the corner is cut, and any other gets a higher
// degree. The H1 error falls like exp(-b N^(1/3)) in the number N of unknowns.

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/hp/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/matrix_tools.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <hct_vem/element.h>

#include <complex>
#include <iostream>

using namespace dealii;

// The real part of z^(2/3), with z measured from the direction (-1,-1).
class Singularity : public Function<2>
{
public:
  double
  value(const Point<2> &p, const unsigned int = 0) const override
  {
    return std::pow(z(p), 2. / 3).real();
  }

  Tensor<1, 2>
  gradient(const Point<2> &p, const unsigned int = 0) const override
  {
    const auto slope = 2. / 3 * turn * std::pow(z(p), -1. / 3);
    return Tensor<1, 2>({slope.real(), -slope.imag()});
  }

private:
  std::complex<double>
  z(const Point<2> &p) const
  {
    return turn * std::complex(p[0], p[1]);
  }

  const std::complex<double> turn = std::polar(1., 0.75 * numbers::PI);
};

Vector<double>
solve(const hp::MappingCollection<2> &mapping,
      const DoFHandler<2>            &dof_handler,
      const hp::QCollection<2>       &quadrature)
{
  // These constraints also join neighbours of different degrees.
  AffineConstraints<double> constraints;
  DoFTools::make_hanging_node_constraints(dof_handler, constraints);
  VectorTools::interpolate_boundary_values(
    mapping[0], dof_handler, 0, Singularity(), constraints);
  constraints.close();

  DynamicSparsityPattern dynamic_pattern(dof_handler.n_dofs());
  DoFTools::make_sparsity_pattern(dof_handler, dynamic_pattern, constraints);
  SparsityPattern pattern;
  pattern.copy_from(dynamic_pattern);
  SparseMatrix<double> matrix(pattern);
  Vector<double>       solution(dof_handler.n_dofs());
  MatrixCreator::create_laplace_matrix(
    mapping,
    dof_handler,
    quadrature,
    matrix,
    Functions::ZeroFunction<2>(),
    solution,
    static_cast<const Function<2> *>(nullptr),
    constraints);

  SparseDirectUMFPACK().solve(matrix, solution);
  constraints.distribute(solution);
  return solution;
}

int
main()
{
  Triangulation<2> squares, triangulation;
  GridGenerator::hyper_L(squares);
  GridGenerator::convert_hypercube_to_simplex_mesh(squares, triangulation);

  const hp::MappingCollection<2> mapping{MappingFE<2>(FE_SimplexP<2>(1))};
  hp::FECollection<2>            fe;
  hp::QCollection<2>             quadrature;
  for (unsigned int degree = 2; degree <= 10; ++degree)
    {
      fe.push_back(HctVem::FE_HCTVirtual<2>(degree));
      quadrature.push_back(HctVem::QHCT<2>(degree + 1));
    }
  DoFHandler<2> dof_handler(triangulation);

  std::cout << "unknowns H1\n";
  for (unsigned int cycle = 0; cycle < 25; ++cycle)
    {
      dof_handler.distribute_dofs(fe);
      const Vector<double> solution = solve(mapping, dof_handler, quadrature);

      Vector<double> errors;
      VectorTools::integrate_difference(mapping,
                                        dof_handler,
                                        solution,
                                        Singularity(),
                                        errors,
                                        quadrature,
                                        VectorTools::H1_seminorm);
      std::cout << dof_handler.n_dofs() << ' ' << errors.l2_norm() << '\n';

      const Vector<float> indicators =
        HctVem::estimate_flux_jumps(mapping[0], dof_handler, solution);
      const float threshold = 0.2F * indicators.linfty_norm();
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (indicators[cell->active_cell_index()] > threshold)
          {
            const bool is_at_corner = cell->vertex(0).norm() *
                                        cell->vertex(1).norm() *
                                        cell->vertex(2).norm() ==
                                      0;
            const unsigned int index = cell->active_fe_index();
            if (is_at_corner)
              cell->set_refine_flag();
            else if (index + 1 < fe.size())
              cell->set_future_fe_index(index + 1);
            else
              {
                // Four children of the highest degree would waste unknowns.
                cell->set_refine_flag();
                cell->set_future_fe_index(index - 3);
              }
          }
      triangulation.execute_coarsening_and_refinement();
    }
}
