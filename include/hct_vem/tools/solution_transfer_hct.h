#pragma once

#include <deal.II/grid/cell_id.h>

#include <hct_vem/element/vector_access.h>

#include <map>
#include <vector>

namespace HctVem
{
  /**
   * Carries a solution to a finer or coarser mesh, and to other degrees, with
   * every version of deal.II. Polynomials of the elements' degree are carried
   * over exactly. From degree 2, so is the mean over each cell of the coarser
   * mesh, if the cells are straight.
   *
   * The elements are those that interpolate() takes. The meshes are serial or
   * `parallel::shared`, and have the same coarse cells.
   */
  class SolutionTransferHCT
  {
  public:
    /// Keep a copy of @p solution, which needs its ghost entries. After this
    /// the mesh and @p dof_handler may change or go away.
    template <typename VectorType>
    SolutionTransferHCT(const dealii::DoFHandler<2> &dof_handler,
                        const VectorType            &solution)
    {
      store(dof_handler, internal::reader(solution, dof_handler));
    }

    /// Set the owned entries of @p solution, which belongs to @p dof_handler.
    /// Call `AffineConstraints::distribute()` afterwards.
    template <typename VectorType>
    void
    interpolate(const dealii::DoFHandler<2> &dof_handler,
                VectorType                  &solution) const
    {
      internal::write(
        solution, dof_handler, [&](const internal::EntryWriter &set) {
          restore(dof_handler, set);
        });
    }

  private:
    void
    store(const dealii::DoFHandler<2> &dof_handler,
          const internal::EntryReader &solution);

    void
    restore(const dealii::DoFHandler<2> &dof_handler,
            const internal::EntryWriter &set_owned) const;

    dealii::hp::FECollection<2> elements;
    std::size_t                 n_coarse_cells = 0;

    /// Each former cell's active_fe_index, and its unknowns by component.
    std::map<dealii::CellId,
             std::pair<unsigned int, std::vector<std::vector<double>>>>
      cells;
  };

} // namespace HctVem
