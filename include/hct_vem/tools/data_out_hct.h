#pragma once

#include <deal.II/numerics/data_out_dof_data.h>

namespace HctVem
{
  /**
   * `DataOut` for high degrees on triangles. It cuts each of a cell's three
   * pieces into as many small triangles as wanted, where `DataOut` cuts a cell
   * in four at most. Vectors, cell data and postprocessors are added, and files
   * are written, as with `DataOut`. Each rank outputs the cells that it owns.
   */
  class DataOutHCT : public dealii::DataOut_DoFData<2, 2>
  {
  public:
    /// Cut each side of a piece into @p n_subdivisions. Zero stands for the
    /// highest degree of the elements.
    void
    build_patches(const dealii::Mapping<2> &mapping,
                  unsigned int              n_subdivisions = 0);

    /// The same for straight cells.
    void
    build_patches(unsigned int n_subdivisions = 0);
  };
} // namespace HctVem
