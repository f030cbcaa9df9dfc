// The element on a fully distributed mesh. ctest runs this on three ranks too.

#include "support.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/la_parallel_vector.h>

#include "plugin/element/cell_adapter.h"

#if defined(DEAL_II_WITH_MPI) && defined(DEAL_II_WITH_METIS)

namespace Testing
{
  template <int dim>
  void
  expect_no_wrong_values(Triangulation<dim> &whole, const unsigned int degree)
  {
    GridTools::partition_triangulation(
      Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD), whole);
    parallel::fullydistributed::Triangulation<dim> mesh(MPI_COMM_WORLD);
    mesh.create_triangulation(
      TriangulationDescription::Utilities::
        create_description_from_triangulation(whole, MPI_COMM_WORLD));

    DoFHandler<dim> dofs(mesh);
    dofs.distribute_dofs(HctVem::FE_HCTVirtual<dim>(degree));
    LinearAlgebra::distributed::Vector<double> unknowns(
      dofs.locally_owned_dofs(),
      DoFTools::extract_locally_relevant_dofs(dofs),
      MPI_COMM_WORLD);
    const RandomPolynomial<dim> polynomial(degree, 1);
    HctVem::interpolate(linear_mapping<dim>(), dofs, polynomial, unknowns);
    unknowns.update_ghost_values();

    FEValues<dim>       values(dofs.get_fe(),
                         HctVem::QHCT<dim>(1),
                         update_values | update_quadrature_points);
    std::vector<double> u(values.n_quadrature_points);
    for (const auto &cell : dofs.active_cell_iterators())
      if (!cell->is_artificial())
        {
          try
            {
              values.reinit(cell);
            }
          catch (const ExceptionBase &error)
            {
              EXPECT_TRUE(cell->is_ghost() &&
                          (dim == 3 || cell->at_boundary()) &&
                          !HctVem::has_reference_order(dim, degree, false));
              EXPECT_THAT(error.what(), testing::HasSubstr("ghost"));
              continue;
            }
          values.get_function_values(unknowns, u);
          for (const unsigned int q : values.quadrature_point_indices())
            EXPECT_NEAR(
              u[q], polynomial.value(values.quadrature_point(q)), 1e-11);
        }
    EXPECT_LT(HctVem::estimate_flux_jumps(linear_mapping<dim>(), dofs, unknowns)
                .l2_norm(),
              1e-10);
  }

  TEST(Distributed, InterpolatesOnOwnedCellsAndIsNeverWrongOnGhosts)
  {
    Triangulation<2> square;
    make_irregular_square(square, 6, 1);
    expect_no_wrong_values(square, 4);

    Triangulation<3> cube, refined;
    make_irregular_cube(cube, 4, 1);
    for (const unsigned int degree : {2, 3, 4})
      expect_no_wrong_values(cube, degree);
    make_irregular_cube(refined, 2, 1);
    refined.refine_global();
    expect_no_wrong_values(refined, 4);
  }
} // namespace Testing
#endif
