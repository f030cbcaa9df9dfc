#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <hct_vem/tools/adapted_mesh.h>

#include <set>

namespace HctVem
{
  void
  make_adapted_mesh(const dealii::Triangulation<2> &flagged,
                    dealii::Triangulation<2>       &mesh)
  {
    AssertThrow(
      mesh.n_levels() == 1 && mesh.n_cells() == flagged.n_cells(0),
      dealii::ExcMessage(
        "make_adapted_mesh() needs a copy of the coarse mesh to refine."));

    // A cell loses its children if all of them ask for it.
    std::set<dealii::CellId> parents;
    for (const auto &cell : flagged.cell_iterators())
      {
        if (cell->is_active() && cell->refine_flag_set() != 0)
          parents.insert(cell->id());
        if (cell->level() > 0 &&
            !(cell->is_active() && cell->coarsen_flag_set()))
          parents.insert(cell->parent()->id());
      }

    for (unsigned int level = 0; level < flagged.n_levels(); ++level)
      {
        for (const auto &cell : mesh.active_cell_iterators())
          if (parents.count(cell->id()) > 0)
            cell->set_refine_flag();
        mesh.execute_coarsening_and_refinement();
      }
  }
} // namespace HctVem
