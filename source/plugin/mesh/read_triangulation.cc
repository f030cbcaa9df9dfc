#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/grid/tria_iterator.h>

#include <hct_vem/mesh/read_triangulation.h>

#include "base/error.h"
#include "mesh/plane/adjacency.h"
#include "mesh/plane/build.h"
#include "mesh/read.h"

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

  GroupIds
  read_triangulation(const std::string        &filename,
                     dealii::Triangulation<2> &triangulation)
  {
    if (triangulation.n_levels() > 0)
      refuse("read_triangulation() needs an empty Triangulation.");
    Mesh mesh = with_context(
      filename, [&] { return build_mesh(read_mesh_file(filename)); });
    if (!mesh.has_only_simplices())
      refuse(
        filename,
        ": the mesh has other cells than triangles. Read it with PolygonMesh.");
    sort_mesh(mesh);

    GroupIds   groups;
    const auto boundary_ids = choose_ids(mesh.boundaries, groups.boundaries),
               material_ids = choose_ids(mesh.regions, groups.regions);

    std::vector<dealii::Point<2>>    vertices;
    std::vector<dealii::CellData<2>> cells;
    for (const Position vertex : mesh.vertices)
      vertices.emplace_back(vertex.x, vertex.y);
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      {
        dealii::CellData<2> &cell = cells.emplace_back(3);
        for (unsigned int s = 0; s < 3; ++s)
          cell.vertices[s] = mesh.side(c, s).vertex;
        cell.material_id = material_ids[mesh.cells[c].region];
      }
    triangulation.create_triangulation(vertices, cells, {});

    for (const auto &cell : triangulation.active_cell_iterators())
      for (const unsigned int side : cell->face_indices())
        if (cell->at_boundary(side))
          cell->face(side)->set_boundary_id(
            boundary_ids[mesh.side(cell->index(), side).label]);
    return groups;
  }
} // namespace HctVem
