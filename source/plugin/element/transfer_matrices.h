#pragma once

#include <deal.II/fe/fe.h>

#include "base/batch.h"

/**
 * Transfer between cells and degrees, for a scalar element on triangles.
 * Unknowns are in the reference order.
 *
 * The shape functions of FE_HCTVirtual depend on the cell. Those of the
 * equilateral triangle stand in for them here. They have the same traces and
 * moments, and they reproduce P_k.
 */
namespace HctVem
{
  using ScalarElement = dealii::FiniteElement<2>;

  /// From the unknowns of @p from to those of @p to, on the same cell.
  Matrix
  interpolation_matrix(const ScalarElement &from, const ScalarElement &to);

  /// From a cell's unknowns to those of a child.
  Matrix
  prolongation_matrix(const ScalarElement &element, unsigned int child);

  /// A child's contribution to its parent's unknowns. The four are to be added.
  Matrix
  restriction_matrix(const ScalarElement &element, unsigned int child);
} // namespace HctVem
