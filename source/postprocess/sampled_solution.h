#pragma once

#include "system/solution.h"

namespace HctVem
{
  /// A solution and the data of its equation, at the points of a rule on each
  /// piece of some cells.
  struct SampledSolution
  {
    /// The @p sampler is for the points of the @p rule.
    SampledSolution(const Solution  &solution,
                    const CellBatch &cells,
                    const Rule      &rule,
                    const Sampler   &sampler)
      : rule(rule)
      , points(solution, cells, sampler)
      , c(solution.problem.reaction.values(points))
      , u(points.state)
    {
      const Equation &equation = *solution.problem.equation;
      Material        material = equation.material(points);
      response                 = equation.respond(points, material, u);
      energy_density = equation.energy_density(points, material, u, response);
      if (equation.has_dilatation())
        {
          defect = equation.dilatation(points, material, u) - u.projected;
          lambda = equation.dilatation_modulus(material);
        }
      diffusion = equation.diffusivity(std::move(material));

      const Problem &problem = solution.problem;
      VectorBatch    b;
      for (const RegionalField &component : problem.velocity)
        b.push_back(component.values(points));
      if (!b.empty())
        {
          convection = dot(b, u.gradients[0]);
          speed      = dot(b, b).sqrt();
        }
      if (solution.rate)
        {
          density = problem.density.values(points);
          storage = density * sampler.values((*solution.rate)[cells]);
        }
    }

    /// Over each cell.
    Lanes
    integral(const Batch &values) const
    {
      return points.integral(rule.weights, values);
    }

    const Rule        &rule;
    const SolvedPoints points;

    const Batch  c;
    const State &u;
    Response     response;
    Batch        energy_density;

    /// What the projection takes from Equation::dilatation(), and its modulus.
    Batch defect;
    Batch lambda;

    /// Equation::diffusivity().
    TensorBatch diffusion;

    /// Where the problem has them: b . grad u and |b|, and rho u_t and rho.
    Batch convection;
    Batch speed;
    Batch storage;
    Batch density;

    /// What convection over a @p length and the time add to a reaction, in
    /// holding u back.
    Batch
    inertia(const Lanes &length, const double duration) const
    {
      Batch sum = Batch::Zero(points.size(), n_lanes);
      if (speed.rows() > 0)
        sum += speed.rowwise() / length;
      if (density.rows() > 0)
        sum += density / duration;
      return sum;
    }
  };
} // namespace HctVem
