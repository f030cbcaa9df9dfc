#include "support.h"

#include <deal.II/base/mpi.h>

int
main(int argc, char **argv)
{
  testing::InitGoogleTest(&argc, argv);
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 2);
  dealii::deal_II_exceptions::disable_abort_on_exception();
  return RUN_ALL_TESTS();
}
