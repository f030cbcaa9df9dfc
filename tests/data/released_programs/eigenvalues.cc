// The lowest Dirichlet eigenvalues of the Laplacian on the unit square, which
// are pi^2 (m^2 + n^2). The element is conforming and has a true mass matrix,
// so the computed ones lie above these and converge at the order 2k.

#include <deal.II/base/convergence_table.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/matrix_tools.h>

#include <hct_vem/element.h>

#include <iostream>

using namespace dealii;

constexpr unsigned int degree = 3;

// The part of a matrix that belongs to the given unknowns.
LAPACKFullMatrix<double>
restricted(const SparseMatrix<double> &matrix, const IndexSet &unknowns)
{
  LAPACKFullMatrix<double> dense(unknowns.n_elements());
  for (const auto &entry : matrix)
    if (unknowns.is_element(entry.row()) && unknowns.is_element(entry.column()))
      dense(unknowns.index_within_set(entry.row()),
            unknowns.index_within_set(entry.column())) = entry.value();
  return dense;
}

// The meshes are small enough for LAPACK. For large ones, see step-36.
Vector<double>
eigenvalues_below(const double limit, const DoFHandler<2> &dof_handler)
{
  DynamicSparsityPattern dynamic_pattern(dof_handler.n_dofs());
  DoFTools::make_sparsity_pattern(dof_handler, dynamic_pattern);
  SparsityPattern pattern;
  pattern.copy_from(dynamic_pattern);

  SparseMatrix<double>  stiffness(pattern), mass(pattern);
  const HctVem::QHCT<2> quadrature(degree + 1);
  MatrixCreator::create_laplace_matrix(dof_handler, quadrature, stiffness);
  MatrixCreator::create_mass_matrix(dof_handler, quadrature, mass);

  IndexSet inner = complete_index_set(dof_handler.n_dofs());
  inner.subtract_set(DoFTools::extract_boundary_dofs(dof_handler));
  LAPACKFullMatrix<double> inner_mass = restricted(mass, inner);

  Vector<double>              eigenvalues;
  std::vector<Vector<double>> eigenvectors;
  restricted(stiffness, inner)
    .compute_generalized_eigenvalues_symmetric(
      inner_mass, 0, limit, 0, eigenvalues, eigenvectors);
  return eigenvalues;
}

int
main()
{
  const double pi_squared = numbers::PI * numbers::PI;
  const std::vector<std::pair<std::string, double>> modes{
    {"(1,1)", 2}, {"(1,2)", 5}, {"(2,1)", 5}, {"(2,2)", 8}};

  Triangulation<2> triangulation;
  GridGenerator::subdivided_hyper_cube_with_simplices(triangulation, 3);

  ConvergenceTable table;
  for (unsigned int cycle = 0; cycle < 3; ++cycle)
    {
      triangulation.refine_global(cycle == 0 ? 0 : 1);
      DoFHandler<2> dof_handler(triangulation);
      dof_handler.distribute_dofs(HctVem::FE_HCTVirtual<2>(degree));
      const Vector<double> eigenvalues =
        eigenvalues_below(9 * pi_squared, dof_handler);
      AssertThrow(eigenvalues.size() == modes.size(), ExcInternalError());

      table.add_value("unknowns", dof_handler.n_dofs());
      for (unsigned int i = 0; i < modes.size(); ++i)
        table.add_value(modes[i].first,
                        eigenvalues[i] - modes[i].second * pi_squared);
    }

  for (const auto &mode : modes)
    {
      table.set_scientific(mode.first, true);
      table.evaluate_convergence_rates(mode.first,
                                       ConvergenceTable::reduction_rate_log2);
    }
  std::cout << "Errors of the eigenvalues (m,n), and their orders\n";
  table.write_text(std::cout);
}
