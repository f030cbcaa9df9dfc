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
    {
      for (unsigned int d = 0; d < basis.dim(); ++d)
        of_derivatives.push_back(basis.derivative(d).values(reference_points));
    }

    /// For the solutions of @p method.
    Sampler(const Method &method, const Points &reference_points)
      : Sampler(
          PiecewiseBasis::polynomials(method.unknowns.dim, method.piece_degree),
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
      VectorBatch derivatives;
      for (const Matrix &table : of_derivatives)
        derivatives.push_back(apply_to_blocks(table, coefficients));
      return pieces.gradient(std::move(derivatives), points);
    }

    ByComponent<VectorBatch>
    gradients(const Solution  &solution,
              const CellBatch &cells,
              const Pieces    &pieces) const
    {
      ByComponent<VectorBatch> all;
      for (const Solution::Component &component : solution.components)
        all.push_back(gradients(pieces, component.coefficients[cells]));
      return all;
    }

    /// In barycentric coordinates.
    const Matrix points;

  private:
    const Matrix        of_values;
    std::vector<Matrix> of_derivatives;
  };
} // namespace HctVem
