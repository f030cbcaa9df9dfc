#pragma once

#include "space/piecewise_basis.h"
#include "system/solution.h"

namespace HctVem
{
  /// Evaluates polynomials at the same reference points of each piece.
  class Sampler
  {
  public:
    /// For coefficients in the given @p basis.
    Sampler(const PiecewiseBasis &basis, const Points &reference_points)
      : points(barycentric(reference_points))
      , of_values(basis.values(reference_points))
      , by_x(basis.derivative(0).values(reference_points))
      , by_y(basis.derivative(1).values(reference_points))
    {
    }

    /// For the solutions of @p method.
    Sampler(const Method &method, const Points &reference_points)
      : Sampler(PiecewiseBasis::polynomials(method.piece_degree),
                reference_points)
    {
    }

    Batch
    values(const BatchView &coefficients) const
    {
      return apply_to_blocks(of_values, coefficients);
    }

    VectorBatch
    gradients(const Pieces &pieces, const BatchView &coefficients) const
    {
      return pieces.gradient(apply_to_blocks(by_x, coefficients),
                             apply_to_blocks(by_y, coefficients),
                             points);
    }

    /// In barycentric coordinates.
    const Matrix points;

  private:
    const Matrix of_values;
    const Matrix by_x;
    const Matrix by_y;
  };
} // namespace HctVem
