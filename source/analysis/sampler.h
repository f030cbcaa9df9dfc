#pragma once

#include "element/piecewise_basis.h"
#include "method/method.h"
#include "solver/solution.h"

namespace HctVem
{
  /// A solved problem, as the analysis and the output see it.
  struct Solved
  {
    const LocalMesh &mesh;
    const Problem   &problem;
    const Method    &method;
    const Solution  &solution;
  };

  /// Evaluates the functions of a basis at fixed points of each cell.
  class Sampler
  {
  public:
    Sampler(const PiecewiseBasis &basis, const Points &reference_points)
      : points(barycentric(reference_points))
      , of_values(basis.values(reference_points))
      , by_x(basis.derivative(0).values(reference_points))
      , by_y(basis.derivative(1).values(reference_points))
    {
    }

    /// With the polynomials of one piece, for points on its rim.
    Sampler(const PiecewiseBasis &basis,
            const Points         &reference_points,
            const std::size_t     piece)
      : points(barycentric(reference_points))
      , of_values(basis.values(reference_points, piece))
      , by_x(basis.derivative(0).values(reference_points, piece))
      , by_y(basis.derivative(1).values(reference_points, piece))
    {
    }

    Batch
    values(const BatchView &coefficients) const
    {
      return apply(of_values, coefficients);
    }

    VectorBatch
    gradients(const CellBatch &cells, const BatchView &coefficients) const
    {
      return cells.map.gradient(apply(by_x, coefficients),
                                apply(by_y, coefficients));
    }

    /// In barycentric coordinates.
    const Matrix points;

  private:
    const Matrix of_values;
    const Matrix by_x;
    const Matrix by_y;
  };

  /// The sum of @p values with the weights of a rule.
  inline Lanes
  weighted_sum(const Eigen::VectorXd &weights, const Batch &values)
  {
    return (values.colwise() * weights.array()).colwise().sum();
  }
} // namespace HctVem
