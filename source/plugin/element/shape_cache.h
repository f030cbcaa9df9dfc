#pragma once

#include <deal.II/fe/fe.h>
#include <deal.II/fe/fe_update_flags.h>

#include "space/simplex_space.h"

namespace HctVem
{
  /// What an `FEValues` object keeps of FE_HCTVirtual between cells.
  class ShapeCache : public dealii::FiniteElement<2>::InternalDataBase
  {
  public:
    using MappingOutput =
      dealii::internal::FEValuesImplementation::MappingRelatedData<2, 2>;
    using ElementOutput =
      dealii::internal::FEValuesImplementation::FiniteElementRelatedData<2, 2>;

    ShapeCache(unsigned int              degree,
               dealii::UpdateFlags       flags,
               const dealii::Mapping<2> &mapping);

    /// Prepare the points of @p quadrature, in consecutive sets of the given
    /// sizes.
    void
    add_points(const dealii::Quadrature<2>     &quadrature,
               const std::vector<unsigned int> &set_sizes);

    /// Compute the cell's shape functions at the set that starts at @p first.
    void
    fill(const dealii::Mapping<2>                      &mapping,
         const dealii::Triangulation<2>::cell_iterator &cell,
         unsigned int                                   first,
         bool                                           is_in_system,
         const MappingOutput                           &mapping_output,
         ElementOutput                                 &output) const;

  private:
    std::shared_ptr<const SimplexSpace> space;

    /// For each set of points: the values, then the derivatives x, y, xx, xy,
    /// yy, as far as needed.
    std::map<unsigned int, SimplexSpace::Tabulation> tabulations;

    /// The number of points in each set.
    std::map<unsigned int, unsigned int> sizes;
  };
} // namespace HctVem
