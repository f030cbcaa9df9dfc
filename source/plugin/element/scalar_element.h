#pragma once

#include <hct_vem/element/fe_hct_virtual.h>

#include "space/piecewise_basis.h"

/// Where a scalar element takes its unknowns from: FE_HCTVirtual, a Lagrange
/// element or `FE_Nothing`. They are in the reference order of cell_adapter.h.
namespace HctVem
{
  template <int dim>
  bool
  is_virtual(const dealii::FiniteElement<dim> &element)
  {
    return dynamic_cast<const FE_HCTVirtual<dim> *>(&element) != nullptr;
  }

  /// Points at which a function is sampled, and the map from the samples to its
  /// unknowns.
  struct Sampling
  {
    /// Moments are integrated on each of the @p pieces, exactly to the given
    /// degree.
    template <int dim>
    Sampling(const dealii::FiniteElement<dim> &element,
             const std::vector<Simplex>       &pieces,
             unsigned int                      exact_degree);

    /// For smooth functions, and for those of the element itself.
    template <int dim>
    explicit Sampling(const dealii::FiniteElement<dim> &element)
      : Sampling(element, simplex_pieces(dim), 2 * element.degree + 2)
    {
    }

    Points points;
    Matrix to_unknowns;
  };

  /// The positions of a face's unknowns on it. Its vertices come first.
  template <int dim>
  Points
  face_nodes(const dealii::FiniteElement<dim> &element);
} // namespace HctVem
