#pragma once

#include <deal.II/dofs/dof_handler.h>

#include "plugin/element/scalar_element.h"

namespace HctVem
{
  using DoFIndices = std::vector<dealii::types::global_dof_index>;

  /// One scalar component of an element that may be an `FESystem`.
  template <int dim>
  struct ScalarComponent
  {
    using CellIterator = typename dealii::DoFHandler<dim>::cell_iterator;

    /// The component's unknowns on an active cell, in the reference order.
    DoFIndices
    indices_on(const CellIterator &cell) const;

    /// Those on a face, in the order of face_nodes().
    DoFIndices
    indices_on(const CellIterator &cell, unsigned int face) const;

    const dealii::FiniteElement<dim> &element;

    /// The numbers of its shape functions in the whole element.
    std::vector<unsigned int> shape_functions;

    /// The same among those of a face.
    std::vector<unsigned int> face_functions;
  };

  /// [active_fe_index][component]. Throws unless the elements are made of
  /// scalar ones.
  template <int dim>
  std::vector<std::vector<ScalarComponent<dim>>>
  components_of(const dealii::hp::FECollection<dim> &elements);
} // namespace HctVem
