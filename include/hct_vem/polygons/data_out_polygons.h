#pragma once

#include <deal.II/base/data_out_base.h>
#include <deal.II/lac/vector.h>

#include <hct_vem/polygons/polygon_dof_handler.h>

namespace HctVem
{
  /**
   * A function on a PolygonMesh, ready for `write_vtu()` and deal.II's other
   * writers. Each piece of a cell is drawn with k^2 triangles. The field `cell`
   * holds PolygonMesh::Cell::index().
   */
  class DataOutPolygons : public dealii::DataOutInterface<2, 2>
  {
  public:
    /// There must be one of the @p component_names for each component.
    DataOutPolygons(const PolygonDoFHandler      &dof_handler,
                    const dealii::Vector<double> &solution,
                    std::vector<std::string>      component_names);

  protected:
    /// The triangles, for the writers.
    const std::vector<dealii::DataOutBase::Patch<2, 2>> &
    get_patches() const override
    {
      return patches;
    }

    /// The names of the fields, for the writers.
    std::vector<std::string>
    get_dataset_names() const override
    {
      return names;
    }

  private:
    std::vector<dealii::DataOutBase::Patch<2, 2>> patches;
    std::vector<std::string>                      names;
  };
} // namespace HctVem
