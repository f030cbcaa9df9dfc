#pragma once

#include <deal.II/dofs/dof_handler.h>

#include "plugin/element/scalar_element.h"

namespace HctVem
{
  using DoFIndices = std::vector<dealii::types::global_dof_index>;

  /// One scalar component of an element that may be an `FESystem`.
  struct ScalarComponent
  {
    /// The component's unknowns on an active cell, in the reference order.
    DoFIndices
    indices_on(const dealii::DoFHandler<2>::cell_iterator &cell) const;

    /// Those on a face, in the order of face_nodes().
    DoFIndices
    indices_on(const dealii::DoFHandler<2>::cell_iterator &cell,
               unsigned int                                face) const;

    const ScalarElement &element;

    /// The numbers of its shape functions in the whole element.
    std::vector<unsigned int> shape_functions;

    /// The same among those of a face.
    std::vector<unsigned int> face_functions;
  };

  /// [active_fe_index][component]. Throws unless the elements are made of
  /// scalar ones.
  std::vector<std::vector<ScalarComponent>>
  components_of(const dealii::hp::FECollection<2> &elements);
} // namespace HctVem
