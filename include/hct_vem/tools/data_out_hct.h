#pragma once

#include <deal.II/numerics/data_out_dof_data.h>

namespace HctVem
{
  /**
   * `DataOut` for high degrees on triangles and tetrahedra. It cuts each piece
   * of a cell into as many small ones as wanted, where `DataOut` halves a
   * cell's edges at most. Vectors, cell data and postprocessors are added, and
   * files are written, as with `DataOut`. Each rank outputs the cells that it
   * owns.
   */
  template <int dim>
  class DataOutPieces : public dealii::DataOut_DoFData<dim, dim>
  {
  public:
    /// Cut each edge of a piece into @p n_subdivisions. Zero stands for the
    /// highest degree of the elements.
    void
    build_patches(const dealii::Mapping<dim> &mapping,
                  unsigned int                n_subdivisions = 0);

    /// The same for straight cells.
    void
    build_patches(unsigned int n_subdivisions = 0);
  };

  /// The name by which earlier programs know it.
  class DataOutHCT : public DataOutPieces<2>
  {
  };
} // namespace HctVem
