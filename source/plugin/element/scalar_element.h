#pragma once

#include <deal.II/fe/fe.h>

#include "space/piecewise_basis.h"

/**
 * Interpolation and transfer for a scalar element on the reference triangle:
 * FE_HCTVirtual, a Lagrange element or `FE_Nothing`. Unknowns are in the
 * reference order of unknown_of_shape_function().
 *
 * The shape functions of FE_HCTVirtual depend on the cell. Those of the
 * equilateral triangle stand in for them here. They have the same traces and
 * moments, and they reproduce P_k.
 */
namespace HctVem
{
  using ScalarElement = dealii::FiniteElement<2>;

  bool
  is_virtual(const ScalarElement &element);

  /// Points at which a function is sampled, and the map from the samples to its
  /// unknowns.
  struct Sampling
  {
    /// Moments are integrated on each of the @p pieces, exactly to the given
    /// degree.
    Sampling(const ScalarElement        &element,
             const std::vector<Simplex> &pieces,
             unsigned int                exact_degree);

    /// For smooth functions, and for those of the element itself.
    explicit Sampling(const ScalarElement &element);

    std::vector<dealii::Point<2>>
    support_points() const;

    Points points;
    Matrix to_unknowns;
  };

  /// From the unknowns of @p from to those of @p to, on the same cell.
  Matrix
  interpolation_matrix(const ScalarElement &from, const ScalarElement &to);

  /// From a cell's unknowns to those of a child.
  Matrix
  prolongation_matrix(const ScalarElement &element, unsigned int child);

  /// A child's contribution to its parent's unknowns. The four are to be added.
  Matrix
  restriction_matrix(const ScalarElement &element, unsigned int child);

  /// The positions of a face's unknowns along it: both ends, then the others.
  std::vector<double>
  face_nodes(const ScalarElement &element);
} // namespace HctVem
