#pragma once

#include "postprocess/sampler.h"

namespace HctVem
{
  /// A component of a solution and the data of its equation, at the points of a
  /// rule on each piece of some cells.
  struct SampledSolution
  {
    /// The @p sampler is for the points of the @p rule.
    SampledSolution(const Solution            &solution,
                    const Solution::Component &component,
                    const CellBatch           &cells,
                    const Pieces              &pieces,
                    const Rule                &rule,
                    const Sampler             &sampler)
      : rule(rule)
      , points(cells, pieces, sampler.points)

      , c(solution.problem.reaction.values(points))
      , u(sampler.values(component.coefficients[cells]))
    {
      const Equation          &equation = *solution.problem.equation;
      Material                 material = equation.material(points);
      ByComponent<VectorBatch> gradients =
        sampler.gradients(solution, cells, pieces);
      flux      = equation.flux(material, gradients, component.data.index);
      gradient  = std::move(gradients[component.data.index]);
      diffusion = equation.diffusivity(std::move(material));
    }

    /// Over each cell.
    Lanes
    integral(const Batch &values) const
    {
      return points.integral(rule.weights, values);
    }

    const Rule      &rule;
    const CellPoints points;

    const Batch c;
    const Batch u;
    VectorBatch gradient;
    VectorBatch flux;

    /// Equation::diffusivity().
    TensorBatch diffusion;
  };
} // namespace HctVem
