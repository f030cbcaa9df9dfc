#pragma once

#include <deal.II/fe/fe.h>
#include <deal.II/fe/fe_update_flags.h>

#include "plugin/element/versions.h"
#include "space/simplex_space.h"

namespace HctVem
{
  /// What an `FEValues` object keeps of FE_HCTVirtual between cells.
  template <int dim>
  class ShapeCache : public dealii::FiniteElement<dim>::InternalDataBase
  {
  public:
    using MappingOutput =
      dealii::internal::FEValuesImplementation::MappingRelatedData<dim, dim>;
    using ElementOutput =
      dealii::internal::FEValuesImplementation::FiniteElementRelatedData<dim,
                                                                         dim>;

    ShapeCache(unsigned int                degree,
               dealii::UpdateFlags         flags,
               const dealii::Mapping<dim> &mapping);

    /// Prepare the points of @p quadrature, in consecutive sets of the given
    /// sizes.
    void
    add_points(const dealii::Quadrature<dim>   &quadrature,
               const std::vector<unsigned int> &set_sizes);

    /// Compute the cell's shape functions at the set that starts at @p first.
    void
    fill(const dealii::Mapping<dim> &mapping,
         const TriaCell<dim>        &cell,
         unsigned int                first,
         bool                        is_in_system,
         const MappingOutput        &mapping_output,
         ElementOutput              &output) const;

  private:
    /// Whether any of the @p flags is asked for.
    bool
    needs(const dealii::UpdateFlags flags) const
    {
      return (this->update_each & flags) != 0;
    }

    std::shared_ptr<const SimplexSpace> space;

    /// unknown_of_shape_function()
    std::vector<Index> order;

    /// For each set of points: the values, then the first derivatives, and
    /// then the packed second ones, as far as needed.
    std::map<unsigned int, SimplexSpace::Tabulation> tabulations;

    /// The number of points in each set.
    std::map<unsigned int, unsigned int> sizes;
  };
} // namespace HctVem
