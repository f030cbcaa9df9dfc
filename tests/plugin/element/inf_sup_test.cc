// Velocities of the element and discontinuous pressures of degree k - 1 are a
// stable pair for Stokes's equations.

#include "support.h"

#include <deal.II/lac/lapack_full_matrix.h>

#include "plugin/element/cell_adapter.h"
#include "space/polynomials.h"

namespace Testing
{
  /// With u = 0 on the boundary, and pressures with the mean 0. It is the root
  /// of the second eigenvalue of B A^-1 B^T, for an orthonormal basis of them.
  double
  inf_sup_constant(const unsigned int degree, const unsigned int n)
  {
    Triangulation<2> mesh;
    make_irregular_square(mesh, n, n);
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(FE_HCTVirtual<2>(degree));
    const IndexSet boundary = DoFTools::extract_boundary_dofs(dofs);

    const HctVem::Rule rule = HctVem::composite_rule(
      HctVem::simplex_pieces(2), HctVem::simplex_rule(2, 2 * degree - 2));
    const HctVem::Matrix pressures =
      HctVem::orthonormal_values(2, degree - 1, rule.points);
    const unsigned int m = pressures.cols(), n_pressures = m * mesh.n_cells();
    FEValues<2>        values(linear_mapping(),
                       dofs.get_fe(),
                       HctVem::to_quadrature<2>(rule),
                       update_gradients | update_JxW_values);

    LAPACKFullMatrix<double>              a(dofs.n_dofs());
    std::vector<LAPACKFullMatrix<double>> b(
      2, LAPACKFullMatrix<double>(dofs.n_dofs(), n_pressures));
    std::vector<types::global_dof_index> indices(values.dofs_per_cell);
    for (const auto &cell : dofs.active_cell_iterators())
      {
        values.reinit(cell);
        cell->get_dof_indices(indices);
        const double scale = 1 / std::sqrt(cell->measure());
        for (const unsigned int i : values.dof_indices())
          for (unsigned int q = 0;
               q < rule.points.size() && !boundary.is_element(indices[i]);
               ++q)
            {
              const Tensor<1, 2> gradient =
                values.shape_grad(i, q) * values.JxW(q);
              for (const unsigned int j : values.dof_indices())
                a(indices[i], indices[j]) += gradient * values.shape_grad(j, q);
              for (unsigned int p = 0; p < 2 * m; ++p)
                b[p / m](indices[i], cell->index() * m + p % m) +=
                  scale * gradient[p / m] * pressures(q, p % m);
            }
      }
    for (const auto index : boundary)
      a(index, index) = 1;

    a.compute_lu_factorization();
    LAPACKFullMatrix<double> schur(n_pressures);
    for (const LAPACKFullMatrix<double> &part : b)
      {
        LAPACKFullMatrix<double> velocities = part;
        a.solve(velocities);
        part.Tmmult(schur, velocities, true);
      }
    Vector<double>     eigenvalues;
    FullMatrix<double> eigenvectors;
    schur.compute_eigenvalues_symmetric(-1, 0.3, 0, eigenvalues, eigenvectors);
    EXPECT_NEAR(eigenvalues[0], 0, 1e-10);
    return std::sqrt(std::abs(eigenvalues[1]));
  }

  TEST(InfSupConstant, IsBoundedBelowFromDegreeTwo)
  {
    EXPECT_LT(inf_sup_constant(1, 4), 1e-6);
    for (unsigned int degree = 2; degree <= 10; ++degree)
      for (unsigned int n = 2; n == 2 || n * degree <= 16; n *= 2)
        {
          const double constant = inf_sup_constant(degree, n);
          RecordProperty(HctVem::concatenate("k", degree, "_n", n),
                         std::to_string(constant));
          EXPECT_GT(constant, 0.3) << degree << ' ' << n;
        }
  }
} // namespace Testing
