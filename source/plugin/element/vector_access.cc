#include <hct_vem/element/vector_access.h>

#include "plugin/element/versions.h"

bool
HctVem::internal::holds_on_all_ranks(const bool                   condition,
                                     const dealii::DoFHandler<2> &dof_handler)
{
  return dealii::Utilities::MPI::min(condition ? 1 : 0,
                                     communicator_of(dof_handler)) == 1;
}
