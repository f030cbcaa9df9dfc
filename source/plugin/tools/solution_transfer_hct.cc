#include <deal.II/base/mpi.h>
#include <deal.II/dofs/dof_accessor.h>

#include <boost/serialization/map.hpp>
#include <boost/serialization/utility.hpp>

#include <hct_vem/tools/solution_transfer_hct.h>

#include "plugin/element/components.h"
#include "plugin/element/transfer_matrices.h"
#include "plugin/element/versions.h"

namespace HctVem
{
  using namespace dealii;

  namespace
  {
    using StoredCells =
      std::map<CellId,
               std::pair<unsigned int, std::vector<std::vector<double>>>>;

    /// Finds one component's unknowns on the new cells.
    class ComponentTransfer
    {
    public:
      ComponentTransfer(
        const StoredCells                                  &cells,
        const std::vector<std::vector<ScalarComponent<2>>> &old_components,
        const std::vector<std::vector<ScalarComponent<2>>> &components,
        const unsigned int                                  component)
        : cells(cells)
        , old_components(old_components)
        , components(components)
        , component(component)
      {
      }

      /// The unknowns on a cell of any level, for the element @p fe_index.
      Eigen::VectorXd
      unknowns_on(const CellId &cell, const unsigned int fe_index)
      {
        const ScalarElement &element = components[fe_index][component].element;
        const auto           path    = cell.get_child_indices();
        std::vector<std::uint8_t> start;
        for (std::size_t depth = 0; depth <= path.size(); ++depth)
          {
            start.assign(path.begin(), path.begin() + depth);
            if (const auto former =
                  cells.find({cell.get_coarse_cell_id(), start});
                former != cells.end())
              {
                const unsigned int   old_index = former->second.first;
                const ScalarElement &old_element =
                  old_components[old_index][component].element;
                const auto     &stored = former->second.second[component];
                Eigen::VectorXd values = Eigen::VectorXd::Map(
                  stored.data(), static_cast<Index>(stored.size()));
                for (std::size_t level = depth; level < path.size(); ++level)
                  values = known(prolongations,
                                 old_index,
                                 path[level],
                                 [&] {
                                   return prolongation_matrix(old_element,
                                                              path[level]);
                                 }) *
                           values;
                if (old_element.get_name() == element.get_name())
                  return values;
                return known(interpolations,
                             old_index,
                             fe_index,
                             [&] {
                               return interpolation_matrix(old_element,
                                                           element);
                             }) *
                       values;
              }
          }

        // The cell was finer.
        Eigen::VectorXd sum = Eigen::VectorXd::Zero(element.n_dofs_per_cell());
        start.push_back(0);
        for (std::uint8_t &child = start.back(); child < 4; ++child)
          sum += known(restrictions,
                       fe_index,
                       child,
                       [&] { return restriction_matrix(element, child); }) *
                 unknowns_on({cell.get_coarse_cell_id(), start}, fe_index);
        return sum;
      }

    private:
      using Matrices = std::map<std::pair<unsigned int, unsigned int>, Matrix>;

      static const Matrix &
      known(Matrices                      &matrices,
            const unsigned int             i,
            const unsigned int             j,
            const std::function<Matrix()> &compute)
      {
        const auto [entry, is_new] = matrices.try_emplace({i, j});
        if (is_new)
          entry->second = compute();
        return entry->second;
      }

      const StoredCells                                  &cells;
      const std::vector<std::vector<ScalarComponent<2>>> &old_components;
      const std::vector<std::vector<ScalarComponent<2>>> &components;
      const unsigned int                                  component;

      Matrices prolongations;
      Matrices restrictions;
      Matrices interpolations;
    };
  } // namespace

  void
  SolutionTransferHCT::store(const DoFHandler<2>         &dof_handler,
                             const internal::EntryReader &solution)
  {
    const auto components = components_of(dof_handler.get_fe_collection());
    for (unsigned int index = 0; index < components.size(); ++index)
      elements.push_back(dof_handler.get_fe(index));
    n_coarse_cells = dof_handler.get_triangulation().n_global_coarse_cells();

    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          auto &[fe_index, values] = cells[cell->id()];
          fe_index                 = cell->active_fe_index();
          for (const ScalarComponent<2> &component : components[fe_index])
            {
              values.emplace_back();
              for (const auto index : component.indices_on(cell))
                values.back().push_back(solution(index));
            }
        }

    // A shared mesh is whole on each rank, and any cell may change its owner.
    if (n_ranks_of(dof_handler) > 1)
      for (StoredCells &share :
           Utilities::MPI::all_gather(communicator_of(dof_handler), cells))
        cells.merge(share);
  }

  void
  SolutionTransferHCT::restore(const DoFHandler<2>         &dof_handler,
                               const internal::EntryWriter &set_owned) const
  {
    const auto old_components = components_of(elements);
    const auto components     = components_of(dof_handler.get_fe_collection());
    AssertThrow(components[0].size() == old_components[0].size() &&
                  dof_handler.get_triangulation().n_global_coarse_cells() ==
                    n_coarse_cells,
                ExcMessage("SolutionTransferHCT needs the same coarse mesh and "
                           "the same number of components as before."));

    const IndexSet &owned = dof_handler.locally_owned_dofs();
    for (unsigned int c = 0; c < components[0].size(); ++c)
      {
        const bool has_empty_cells = std::any_of(
          old_components.begin(), old_components.end(), [&](const auto &all) {
            return all[c].shape_functions.empty();
          });
        ComponentTransfer transfer(cells, old_components, components, c);

        // A cell that had no unknowns gets zeros, which must not replace its
        // neighbours' values. So the largest value for an unknown counts.
        std::vector<double> largest(owned.n_elements(), -1);
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (!cell->is_artificial() &&
              (cell->is_locally_owned() || has_empty_cells))
            {
              const Eigen::VectorXd values =
                transfer.unknowns_on(cell->id(), cell->active_fe_index());
              Index i = 0;
              for (const auto index :
                   components[cell->active_fe_index()][c].indices_on(cell))
                if (const double value = values[i++];
                    owned.is_element(index) &&
                    !(std::abs(value) <=
                      largest[owned.index_within_set(index)]))
                  {
                    largest[owned.index_within_set(index)] = std::abs(value);
                    set_owned(index, value);
                  }
            }
      }
  }
} // namespace HctVem
