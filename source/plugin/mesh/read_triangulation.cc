#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/grid/tria_iterator.h>

#include <hct_vem/mesh/read_triangulation.h>

#include "base/error.h"
#include "mesh/formats/formats.h"
#include "mesh/load.h"
#include "plugin/element/cell_adapter.h"

namespace HctVem
{
  namespace
  {
    /// Choose an id for each label, and list it under the label's groups.
    std::vector<unsigned int>
    choose_ids(const Labels                                  &labels,
               std::map<std::string, std::set<unsigned int>> &by_group)
    {
      std::set<int> taken;
      for (const Group &group : labels.groups)
        taken.insert(group.number);
      int        free      = 0;
      const auto take_free = [&] {
        while (!taken.insert(free).second)
          ++free;
        return free;
      };

      const int                 ungrouped = take_free();
      std::vector<unsigned int> ids;
      for (const std::vector<unsigned int> &set : labels.sets)
        {
          if (labels.is_inner(ids.size()))
            {
              ids.push_back(none);
              continue;
            }
          const bool keeps_number =
            set.size() == 1 && labels.groups[set[0]].number >= 0;
          ids.push_back(keeps_number ? labels.groups[set[0]].number :
                        set.empty()  ? ungrouped :
                                       take_free());
          for (const unsigned int g : set)
            for (const std::string &name :
                 {labels.groups[g].title(),
                  std::to_string(labels.groups[g].number)})
              by_group[name].insert(ids.back());
        }
      return ids;
    }
  } // namespace

  template <int dim>
  GroupIds
  read_triangulation(const std::string          &filename,
                     dealii::Triangulation<dim> &triangulation)
  {
    if (triangulation.n_levels() > 0)
      refuse("read_triangulation() needs an empty Triangulation.");
    MeshOptions options;
    options.file    = filename;
    const Mesh mesh = with_context(filename, [&] {
      return load_mesh(options, "", ReadOptions().most_cells).mesh;
    });
    if (mesh.dim != dim)
      refuse(filename,
             ": the mesh has ",
             mesh.dim,
             " dimensions, but the program runs with Dimension = ",
             dim,
             ".");
    if (!mesh.has_only_simplices())
      refuse(filename,
             dim == 2 ? ": the mesh has other cells than triangles. Read it "
                        "with PolygonMesh." :
                        ": the mesh has other cells than tetrahedra. The "
                        "program hct-vem takes any cells.");

    GroupIds   groups;
    const auto boundary_ids = choose_ids(mesh.boundaries, groups.boundaries),
               material_ids = choose_ids(mesh.regions, groups.regions);

    std::vector<dealii::CellData<dim>> cells;
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      {
        dealii::CellData<dim> &cell = cells.emplace_back(dim + 1);
        Simplex                simplex;
        for (unsigned int v = 0; v <= dim; ++v)
          {
            cell.vertices[v] = mesh.corner(c, v);
            simplex.corners.push_back(mesh.vertices[cell.vertices[v]]);
          }
        // deal.II needs right-handed cells.
        if (simplex.signed_measure() < 0)
          std::swap(cell.vertices[2], cell.vertices[dim]);
        cell.material_id = material_ids[mesh.cells[c].region];
      }
    triangulation.create_triangulation(
      to_points<dim>(mesh.vertices), cells, {});

    // Swapping a tetrahedron's last two vertices swaps its first two faces.
    for (const auto &cell : triangulation.active_cell_iterators())
      for (const unsigned int face : cell->face_indices())
        if (cell->at_boundary(face))
          {
            const bool is_swapped = face < 2 && cell->vertex_index(2) !=
                                                  mesh.corner(cell->index(), 2);
            cell->face(face)->set_boundary_id(
              boundary_ids
                [mesh.side(cell->index(), is_swapped ? 1 - face : face).label]);
          }
    return groups;
  }

  template GroupIds
  read_triangulation(const std::string &, dealii::Triangulation<2> &);
  template GroupIds
  read_triangulation(const std::string &, dealii::Triangulation<3> &);
} // namespace HctVem
