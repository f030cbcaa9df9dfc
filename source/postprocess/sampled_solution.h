#pragma once

#include "postprocess/sampler.h"

namespace HctVem
{
  /// A solution and the data of its equation, at the points of a rule on each
  /// piece of some cells.
  struct SampledSolution
  {
    /// The @p sampler is for the points of the @p rule.
    SampledSolution(const Solution  &solution,
                    const CellBatch &cells,
                    const Pieces    &pieces,
                    const Rule      &rule,
                    const Sampler   &sampler)
      : rule(rule)
      , points(cells, pieces, sampler.points)
      , diffusion(solution.problem.diffusion_values(points))
      , c(solution.problem.reaction.values(points))
      , u(sampler.values(solution.coefficients[cells]))
      , gradient(sampler.gradients(pieces, solution.coefficients[cells]))
      , flux(diffusion * gradient)
    {
    }

    /// Over each cell.
    Lanes
    integral(const Batch &values) const
    {
      return points.integral(rule.weights, values);
    }

    const Rule       &rule;
    const CellPoints  points;
    const TensorBatch diffusion;
    const Batch       c;
    const Batch       u;
    const VectorBatch gradient;

    /// K grad u.
    const VectorBatch flux;
  };
} // namespace HctVem
