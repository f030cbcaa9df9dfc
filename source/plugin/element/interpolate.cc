#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>

#include <hct_vem/element/interpolate.h>

#include "plugin/element/components.h"

namespace HctVem::internal
{
  using namespace dealii;

  void
  interpolate(const Mapping<2>    &mapping,
              const DoFHandler<2> &dof_handler,
              const Function<2>   &function,
              const EntryWriter   &set_owned)
  {
    const auto components = components_of(dof_handler.get_fe_collection());
    AssertThrow(
      function.n_components == components[0].size(),
      ExcDimensionMismatch(function.n_components, components[0].size()));
    const IndexSet &owned = dof_handler.locally_owned_dofs();

    for (unsigned int fe_index = 0; fe_index < components.size(); ++fe_index)
      for (unsigned int c = 0; c < function.n_components; ++c)
        {
          const ScalarComponent &component = components[fe_index][c];
          if (component.shape_functions.empty())
            continue;

          const Sampling              sampling(component.element);
          FEValues<2>                 fe_values(mapping,
                                dof_handler.get_fe(fe_index),
                                Quadrature<2>(sampling.support_points()),
                                update_quadrature_points);
          std::vector<Vector<double>> samples(
            sampling.points.size(), Vector<double>(function.n_components));
          Eigen::VectorXd values(samples.size());

          for (const auto &cell : dof_handler.active_cell_iterators())
            if (cell->is_locally_owned() && cell->active_fe_index() == fe_index)
              {
                fe_values.reinit(Triangulation<2>::cell_iterator(cell));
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
} // namespace HctVem::internal
