#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>

#include <hct_vem/element/interpolate.h>

#include "plugin/element/cell_adapter.h"
#include "plugin/element/components.h"

namespace HctVem::internal
{
  using namespace dealii;

  template <int dim>
  void
  interpolate(const Mapping<dim>    &mapping,
              const DoFHandler<dim> &dof_handler,
              const Function<dim>   &function,
              const EntryWriter     &set_owned)
  {
    const auto components = components_of(dof_handler.get_fe_collection());
    AssertThrow(
      function.n_components == components[0].size(),
      ExcDimensionMismatch(function.n_components, components[0].size()));
    const IndexSet &owned = dof_handler.locally_owned_dofs();

    for (unsigned int fe_index = 0; fe_index < components.size(); ++fe_index)
      for (unsigned int c = 0; c < function.n_components; ++c)
        {
          const ScalarComponent<dim> &component = components[fe_index][c];
          if (component.shape_functions.empty())
            continue;

          const Sampling sampling(component.element);
          FEValues<dim>  fe_values(
            mapping,
            dof_handler.get_fe(fe_index),
            Quadrature<dim>(to_points<dim>(sampling.points)),
            update_quadrature_points);
          std::vector<Vector<double>> samples(
            sampling.points.size(), Vector<double>(function.n_components));
          Eigen::VectorXd values(samples.size());

          for (const auto &cell : dof_handler.active_cell_iterators())
            if (cell->is_locally_owned() && cell->active_fe_index() == fe_index)
              {
                fe_values.reinit(TriaCell<dim>(cell));
                function.vector_value_list(fe_values.get_quadrature_points(),
                                           samples);
                for (unsigned int q = 0; q < samples.size(); ++q)
                  values[q] = samples[q][c];

                const Eigen::VectorXd unknowns = sampling.to_unknowns * values;
                Index                 i        = 0;
                for (const auto index : component.indices_on(cell))
                  if (const double value = unknowns[i++];
                      owned.is_element(index))
                    set_owned(index, value);
              }
        }
  }

  template void
  interpolate(const Mapping<2> &,
              const DoFHandler<2> &,
              const Function<2> &,
              const EntryWriter &);
  template void
  interpolate(const Mapping<3> &,
              const DoFHandler<3> &,
              const Function<3> &,
              const EntryWriter &);
} // namespace HctVem::internal
