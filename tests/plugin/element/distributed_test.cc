// The element on a fully distributed mesh. ctest runs this on three ranks too.

#include "support.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/la_parallel_vector.h>

#if defined(DEAL_II_WITH_MPI) && defined(DEAL_II_WITH_METIS)

namespace Testing
{
  TEST(Distributed, InterpolatesOnOwnedCellsAndIsNeverWrongOnGhosts)
  {
    Triangulation<2> whole;
    make_irregular_square(whole, 6, 1);
    GridTools::partition_triangulation(
      Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD), whole);
    parallel::fullydistributed::Triangulation<2> mesh(MPI_COMM_WORLD);
    mesh.create_triangulation(
      TriangulationDescription::Utilities::
        create_description_from_triangulation(whole, MPI_COMM_WORLD));

    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(HctVem::FE_HCTVirtual<2>(4));
    LinearAlgebra::distributed::Vector<double> unknowns(
      dofs.locally_owned_dofs(),
      DoFTools::extract_locally_relevant_dofs(dofs),
      MPI_COMM_WORLD);
    const RandomPolynomial polynomial(4, 1);
    HctVem::interpolate(linear_mapping(), dofs, polynomial, unknowns);
    unknowns.update_ghost_values();

    FEValues<2>         values(dofs.get_fe(),
                       HctVem::QHCT<2>(1),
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
              EXPECT_TRUE(cell->is_ghost() && cell->at_boundary() &&
                          !HctVem::deal_ii_orients_lines(false));
              EXPECT_THAT(error.what(), testing::HasSubstr("ghost"));
              continue;
            }
          values.get_function_values(unknowns, u);
          for (const unsigned int q : values.quadrature_point_indices())
            EXPECT_NEAR(
              u[q], polynomial.value(values.quadrature_point(q)), 1e-12);
        }
    EXPECT_LT(
      HctVem::estimate_flux_jumps(linear_mapping(), dofs, unknowns).l2_norm(),
      1e-10);
  }
} // namespace Testing
#endif
