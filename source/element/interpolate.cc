#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>

#include <hct_vem/element/fe_hct_virtual.h>
#include <hct_vem/element/interpolate.h>

#include "element/cell_adapter.h"

namespace HctVem::internal
{
  using namespace dealii;

  void
  interpolate(
    const Mapping<2>                                           &mapping,
    const DoFHandler<2>                                        &dof_handler,
    const Function<2>                                          &function,
    const std::function<void(types::global_dof_index, double)> &set_owned)
  {
    AssertThrow(
      dof_handler.get_fe_collection().size() == 1,
      ExcMessage("HctVem::interpolate() needs a DoFHandler with one element."));
    const FiniteElement<2> &fe = dof_handler.get_fe();
    AssertThrow(function.n_components == fe.n_components(),
                ExcDimensionMismatch(function.n_components, fe.n_components()));

    const IndexSet &owned = dof_handler.locally_owned_dofs();
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());

    for (unsigned int component = 0; component < fe.n_components(); ++component)
      {
        const FiniteElement<2> &scalar = fe.get_sub_fe(component, 1);
        const bool              is_virtual =
          dynamic_cast<const FE_HCTVirtual<2> *>(&scalar) != nullptr;
        AssertThrow(is_virtual || scalar.has_support_points(),
                    ExcMessage("HctVem::interpolate() does not know " +
                               scalar.get_name() + "."));

        const Unknowns unknowns =
          element_unknowns(is_virtual ? scalar.degree : 1);
        const Sampling      sampling(unknowns);
        const Quadrature<2> points(
          is_virtual ? sampling.points : scalar.get_unit_support_points());
        FEValues<2> fe_values(
          mapping, scalar, points, update_quadrature_points);
        std::vector<Vector<double>> samples(points.size(),
                                            Vector<double>(fe.n_components()));

        for (const auto &cell : dof_handler.active_cell_iterators())
          if (cell->is_locally_owned())
            {
              fe_values.reinit(Triangulation<2>::cell_iterator(cell));
              function.vector_value_list(fe_values.get_quadrature_points(),
                                         samples);
              Eigen::VectorXd values(samples.size());
              for (unsigned int q = 0; q < samples.size(); ++q)
                values[q] = samples[q][component];

              if (is_virtual)
                {
                  const Eigen::VectorXd in_order =
                    sampling.to_unknowns * values;
                  values = in_order(unknown_of_shape_function(unknowns, cell));
                }

              cell->get_dof_indices(indices);
              for (unsigned int i = 0; i < indices.size(); ++i)
                if (const auto [c, index] = fe.system_to_component_index(i);
                    c == component && owned.is_element(indices[i]))
                  set_owned(indices[i], values[index]);
            }
      }
  }
} // namespace HctVem::internal
