// PreconditionHCT beside ML alone: the steps of CG to 1e-10, and the seconds
// for set-up and solve, with about the given number of unknowns. Usage:
// preconditioner UNKNOWNS

#include "plugin/solver/assembled_system.h"
#include "study/runtime.h"

#include <deal.II/base/timer.h>

using namespace Testing;

int
main(int, char **argv)
{
  const HctVem::Runtime runtime(argv[0]);
  std::cout << "| k | Hanging nodes | Unknowns | Steps | Seconds | ML's steps "
               "| ML's seconds |\n|---|---|---|---|---|---|---|\n";
  for (unsigned int degree = 1; degree <= 10; ++degree)
    for (const bool hanging : {false, true})
      {
        const double cells = std::stod(argv[1]) /
                             (degree * degree + 2 * degree - 2) /
                             (hanging ? 4.5 : 1);
        std::mt19937 random(1);
        SharedMesh   mesh;
        make_irregular_square(
          mesh, static_cast<unsigned int>(std::sqrt(cells)), 1);
        for (unsigned int i = 0; i < 2 && hanging; ++i)
          refine_randomly(mesh, random);
        DoFHandler<2> dofs(mesh);
        dofs.distribute_dofs(FE_HCTVirtual<2>(degree));
        const AssembledSystem system(dofs);
        std::cout << "| " << degree << (hanging ? " | yes | " : " | no | ")
                  << dofs.n_dofs() << std::setprecision(2);

        Timer                   timer;
        HctVem::PreconditionHCT ours;
        ours.initialize(system.matrix, dofs, system.constraints);
        std::cout << " | " << system.steps(ours) << " | " << timer.wall_time();

        timer.restart();
        TrilinosWrappers::PreconditionAMG                 ml;
        TrilinosWrappers::PreconditionAMG::AdditionalData settings;
        settings.higher_order_elements = degree > 1;
        DoFTools::extract_constant_modes(
          dofs, ComponentMask(), settings.constant_modes);
        ml.initialize(system.matrix, settings);
        try
          {
            const unsigned int steps = system.steps(ml);
            std::cout << " | " << steps << " | " << timer.wall_time() << " |"
                      << std::endl;
          }
        catch (const SolverControl::NoConvergence &)
          {
            std::cout << " | fails | |" << std::endl;
          }
      }
}
