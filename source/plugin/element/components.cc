#include "plugin/element/components.h"

#include <deal.II/dofs/dof_accessor.h>

#include "plugin/element/cell_adapter.h"

namespace HctVem
{
  namespace
  {
    DoFIndices
    select_indices(const DoFIndices                &all,
                   const std::vector<unsigned int> &chosen)
    {
      DoFIndices indices;
      indices.reserve(chosen.size());
      for (const unsigned int i : chosen)
        indices.push_back(all[i]);
      return indices;
    }

    template <int dim>
    const dealii::FiniteElement<dim> &
    scalar_element(const dealii::FiniteElement<dim> &fe,
                   const unsigned int                component)
    {
      const auto [base, within] = fe.component_to_base_index(component);
      if (&fe.base_element(base) != &fe)
        return scalar_element(fe.base_element(base), within);

      AssertThrow(fe.n_components() == 1 || fe.n_dofs_per_cell() == 0,
                  dealii::ExcMessage("hct-vem's tools need elements that are "
                                     "made of scalar ones, unlike " +
                                     fe.get_name() + "."));
      return fe;
    }
  } // namespace

  template <int dim>
  DoFIndices
  ScalarComponent<dim>::indices_on(const CellIterator &cell) const
  {
    DoFIndices all(cell->get_fe().n_dofs_per_cell());
    if (!all.empty())
      cell->get_dof_indices(all);
    if (!is_virtual(element))
      return select_indices(all, shape_functions);

    const std::vector<unsigned int> numbers = reference_numbers<dim>(
      element_unknowns(dim, element.degree), cell, !is_virtual(cell->get_fe()));
    DoFIndices indices(numbers.size());
    for (std::size_t i = 0; i < numbers.size(); ++i)
      indices[numbers[i]] = all[shape_functions[i]];
    return indices;
  }

  template <int dim>
  DoFIndices
  ScalarComponent<dim>::indices_on(const CellIterator &cell,
                                   const unsigned int  face) const
  {
    DoFIndices all(cell->get_fe().n_dofs_per_face());
    if (!all.empty())
      cell->face(face)->get_dof_indices(all, cell->active_fe_index());
    return select_indices(all, face_functions);
  }

  template <int dim>
  std::vector<std::vector<ScalarComponent<dim>>>
  components_of(const dealii::hp::FECollection<dim> &elements)
  {
    AssertThrow(
      elements.size() > 0,
      dealii::ExcMessage(
        "The DoFHandler has no element. Call distribute_dofs() first."));

    std::vector<std::vector<ScalarComponent<dim>>> all;
    for (unsigned int index = 0; index < elements.size(); ++index)
      {
        const dealii::FiniteElement<dim>  &fe         = elements[index];
        std::vector<ScalarComponent<dim>> &components = all.emplace_back();
        for (unsigned int c = 0; c < fe.n_components(); ++c)
          components.push_back({scalar_element(fe, c), {}, {}});
        for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
          components[fe.system_to_component_index(i).first]
            .shape_functions.push_back(i);
        for (unsigned int i = 0; i < fe.n_dofs_per_face(); ++i)
          components[fe.face_system_to_component_index(i).first]
            .face_functions.push_back(i);
      }
    return all;
  }

  template struct ScalarComponent<2>;
  template struct ScalarComponent<3>;
  template std::vector<std::vector<ScalarComponent<2>>>
  components_of(const dealii::hp::FECollection<2> &);
  template std::vector<std::vector<ScalarComponent<3>>>
  components_of(const dealii::hp::FECollection<3> &);
} // namespace HctVem
