#pragma once

#include "problem/problem.h"
#include "space/piecewise_basis.h"

namespace HctVem
{
  /**
   * Write the packed matrix of (F(grad u), grad v) + (c u, v) to the first rows
   * of @p matrix, in the order of a CellSystem. It asks the Equation for the
   * flux of each shape function at each point of the @p rule. So it serves any
   * equation, and defines what tables for a special one must give. The @p
   * shapes are [function][piece][one of the polynomials].
   */
  void
  form_flux_matrix(const Problem        &problem,
                   const CellBatch      &cells,
                   const Pieces         &pieces,
                   const PiecewiseBasis &polynomials,
                   const Batch          &shapes,
                   const Rule           &rule,
                   Batch                &matrix);
} // namespace HctVem
