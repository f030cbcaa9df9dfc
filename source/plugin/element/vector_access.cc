#include <hct_vem/element/vector_access.h>

#include "plugin/element/versions.h"

namespace HctVem::internal
{
  template <int dim>
  bool
  holds_on_all_ranks(const bool                     condition,
                     const dealii::DoFHandler<dim> &dof_handler)
  {
    return dealii::Utilities::MPI::min(condition ? 1 : 0,
                                       communicator_of(dof_handler)) == 1;
  }

  template bool
  holds_on_all_ranks(bool, const dealii::DoFHandler<2> &);
  template bool
  holds_on_all_ranks(bool, const dealii::DoFHandler<3> &);
} // namespace HctVem::internal
