#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <hct_vem/tools/adapted_mesh.h>

#include <map>
#include <set>

#include "plugin/element/versions.h"

namespace HctVem
{
  namespace
  {
    /// Each cell's owner decides: 1 to refine it, and -1 to coarsen it.
    std::vector<int>
    collect_wishes(const dealii::Triangulation<2> &flagged)
    {
      std::vector<int> wishes(flagged.n_active_cells());
      for (const auto &cell : flagged.active_cell_iterators())
        if (cell->is_locally_owned())
          wishes[cell->active_cell_index()] = cell->refine_flag_set() != 0 ? 1 :
                                              cell->coarsen_flag_set() ? -1 :
                                                                         0;
      dealii::Utilities::MPI::sum(wishes, communicator_of(flagged), wishes);
      return wishes;
    }
  } // namespace

  void
  make_adapted_mesh(const dealii::Triangulation<2> &flagged,
                    dealii::Triangulation<2>       &mesh)
  {
    AssertThrow(
      mesh.n_levels() == 1 && mesh.n_cells() == flagged.n_cells(0),
      dealii::ExcMessage(
        "make_adapted_mesh() needs a copy of the coarse mesh to refine."));

    const std::vector<int> wishes = collect_wishes(flagged);

    // A cell loses its children if all of them ask for it.
    std::set<dealii::CellId>                                          parents;
    std::map<dealii::CellId, dealii::Triangulation<2>::cell_iterator> former;
    for (const auto &cell : flagged.cell_iterators())
      {
        const int wish =
          cell->is_active() ? wishes[cell->active_cell_index()] : 0;
        former[cell->id()] = cell;
        if (wish > 0)
          parents.insert(cell->id());
        if (wish >= 0 && cell->level() > 0)
          parents.insert(cell->parent()->id());
      }

    for (unsigned int level = 0; level < flagged.n_levels(); ++level)
      {
        for (const auto &cell : mesh.active_cell_iterators())
          if (const auto same = former.find(cell->id()); same != former.end())
            {
              cell->set_material_id(same->second->material_id());
              for (const unsigned int face : cell->face_indices())
                if (cell->at_boundary(face))
                  cell->face(face)->set_boundary_id(
                    same->second->face(face)->boundary_id());
              if (parents.count(cell->id()) > 0)
                cell->set_refine_flag();
            }
        mesh.execute_coarsening_and_refinement();
      }
  }
} // namespace HctVem
