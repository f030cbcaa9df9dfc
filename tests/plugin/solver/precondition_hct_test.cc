#include "plugin/solver/assembled_system.h"

#include <deal.II/dofs/dof_renumbering.h>

namespace Testing
{
  template <int dim>
  unsigned int
  steps_on(const DoFHandler<dim> &dofs)
  {
    const AssembledSystem   system(dofs);
    HctVem::PreconditionHCT preconditioner;
    preconditioner.initialize(system.matrix, dofs, system.constraints);
    return system.steps(preconditioner);
  }

  TEST(DistributedPreconditioner, TakesAtMost35StepsAtAnyDegree)
  {
    for (unsigned int degree = 1; degree <= 10; ++degree)
      {
        std::mt19937 random(degree);
        SharedMesh   mesh(degree % 2 == 0);
        make_irregular_square(mesh, degree < 3 ? 50 : 7, degree);
        DoFHandler<2> dofs(mesh);
        for (const unsigned int refinements : {0, degree < 3 ? 1 : 2})
          {
            for (unsigned int i = 0; i < refinements; ++i)
              refine_randomly(mesh, random);
            dofs.distribute_dofs(FE_HCTVirtual<2>(degree));
            EXPECT_LE(steps_on(dofs), 35) << degree << ' ' << refinements;
          }
      }
  }

  TEST(DistributedPreconditioner, ServesTetrahedra)
  {
    for (unsigned int degree = 1; degree <= 5; ++degree)
      {
        SharedMesh<3> mesh(degree % 2 == 0);
        make_irregular_cube(mesh, std::max(12 / degree / degree, 2U), degree);
        DoFHandler<3> dofs(mesh);
        dofs.distribute_dofs(FE_HCTVirtual<3>(degree));
        EXPECT_LE(steps_on(dofs), 45) << degree;
        if (degree == 2)
          {
            dofs.distribute_dofs(FESystem<3>(FE_HCTVirtual<3>(degree), 3));
            EXPECT_LE(steps_on(dofs), 45);
          }
      }
  }

  TEST(DistributedPreconditioner, ServesMixedDegreesAndElasticity)
  {
    std::mt19937 random(1);
    SharedMesh   mesh;
    make_irregular_square(mesh, 8, 1);
    refine_randomly(mesh, random);
    DoFHandler<2> mixed(mesh), system(mesh);
    distribute_randomly(mixed, degrees(1, 6), random);
    EXPECT_LE(steps_on(mixed), 35);
    system.distribute_dofs(
      FESystem<2>(FE_HCTVirtual<2>(4), 1, FE_SimplexP<2>(2), 1));
    EXPECT_LE(steps_on(system), 35);

    // A rank's rows are then no longer consecutive.
    DoFRenumbering::component_wise(system);
    EXPECT_LE(steps_on(system), 35);
  }

  TEST(DistributedPreconditioner, WorksOnTwoCellsAndRefusesOtherMatrices)
  {
    SharedMesh mesh;
    make_irregular_square(mesh, 1, 1);
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(FE_HCTVirtual<2>(3));
    EXPECT_LE(steps_on(dofs), 10);

    AssembledSystem system(dofs);
    const auto      initialize = [&] {
      HctVem::PreconditionHCT().initialize(
        system.matrix, dofs, system.constraints);
    };
    system.matrix *= -1;
    EXPECT_THAT(initialize, throws("positive definite"));
    dofs.distribute_dofs(FE_HCTVirtual<2>(2));
    EXPECT_THAT(initialize, throws("rows of"));
  }
} // namespace Testing
