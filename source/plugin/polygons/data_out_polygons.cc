#include <hct_vem/polygons/data_out_polygons.h>
#include <hct_vem/polygons/polygon_values.h>

#include "base/error.h"
#include "space/rules.h"

namespace HctVem
{
  DataOutPolygons::DataOutPolygons(const PolygonDoFHandler      &dof_handler,
                                   const dealii::Vector<double> &solution,
                                   std::vector<std::string> component_names)
    : names(std::move(component_names))
  {
    const unsigned int n_components = dof_handler.n_components();
    if (names.size() != n_components)
      refuse("DataOutPolygons needs ",
             n_components,
             " names, one for each component.");
    for (const std::string &name : names)
      if (name.empty() || name == "cell" ||
          name.find_first_of(" \"&<>") != std::string::npos)
        refuse("deal.II's writers cannot take the name \"",
               name,
               "\". Use letters, digits and underscores; cell is taken.");
    names.emplace_back("cell");

    std::vector<dealii::Point<2>> points;
    for (const Position p : lattice(2, dof_handler.degree()))
      points.emplace_back(p.x, p.y);
    const auto    n = static_cast<unsigned int>(points.size());
    PolygonValues values(dof_handler,
                         {points, std::vector<double>(n, 0.5 / n)});
    const auto    triangles = lattice_simplices(2, dof_handler.degree());

    for (const PolygonMesh::Cell &cell : dof_handler.get_mesh().cells())
      {
        values.reinit(cell);
        for (unsigned int first = 0;
             first < values.quadrature_point_indices().size();
             first += n)
          for (const auto &corners : triangles)
            {
              auto &patch          = patches.emplace_back();
              patch.reference_cell = dealii::ReferenceCells::Triangle;
              patch.patch_index    = patches.size() - 1;
              patch.data.reinit(names.size(), 3);
              for (unsigned int v = 0; v < 3; ++v)
                {
                  const unsigned int q = first + corners[v];
                  patch.vertices[v]    = values.quadrature_point(q);
                  for (unsigned int c = 0; c < n_components; ++c)
                    patch.data(c, v) =
                      static_cast<float>(values.function_value(solution, q, c));
                  patch.data(n_components, v) =
                    static_cast<float>(cell.index());
                }
            }
      }
  }
} // namespace HctVem
