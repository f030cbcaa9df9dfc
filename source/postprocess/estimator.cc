#include "postprocess/estimator.h"

#include "postprocess/side_residuals.h"

namespace HctVem
{
  namespace
  {
    /// The tables for the terms within the pieces.
    struct InnerRule
    {
      InnerRule(const Method &method, const unsigned int exactness)
        : rule(simplex_rule(method.unknowns.dim, exactness))
        , sampler(method, rule.points)
        , flux_sampler(
            PiecewiseBasis::projection(method.unknowns.dim, exactness),
            rule.points)
      {
      }

      Rule    rule;
      Sampler sampler;
      Sampler flux_sampler;
    };

    /// @p values at the points of a @p rule on each piece, less their means
    /// there.
    Batch
    without_means(Batch values, const Rule &rule)
    {
      const Eigen::ArrayXd weights = rule.weights / rule.weights.sum();
      for (Index first = 0; first < values.rows(); first += weights.size())
        {
          auto        own  = values.middleRows(first, weights.size());
          const Lanes mean = (own.colwise() * weights).colwise().sum();
          own.rowwise() -= mean;
        }
      return values;
    }

    /// What CellStiffness::of_interior() leaves out, if the @p residual with
    /// that @p slope varies along the soft direction. Its mean on a piece does
    /// not count, since the fluxes through the piece's sides balance it.
    Lanes
    error_along_soft_direction(const Batch           &residual,
                               const VectorBatch     &slope,
                               const SampledSolution &sampled,
                               const CellStiffness   &stiffness)
    {
      const Lanes rest =
        sampled.integral(without_means(residual, sampled.rule).square());

      const Lanes quotient =
        sampled.integral(dot(sampled.diffusion * slope, slope)) /
        (rest + DBL_MIN);
      return rest * (stiffness.of_interior(quotient).inverse() -
                     stiffness.of_interior().inverse());
    }

    class Estimator
    {
    public:
      explicit Estimator(CellPass &pass)
        : solution(pass.solution)
        , degree(solution.method.unknowns.degree())
        , inner_rules(solution.mesh,
                      [&](const RuleChoice choice) {
                        return InnerRule(
                          solution.method,
                          choice.exactness(solution.method.unknowns.degree()));
                      })
        , singular_points(solution)
        , energies(solution, singular_points)
        , sides(solution)
        , l2_errors(solution.mesh.batches.size())
        , terms(
            pass.by_cell(n_estimate_rows,
                         [this](const CellBatch &cells, const Pieces &pieces) {
                           return within(cells, pieces);
                         }))
      {
      }

      /// Add the terms that join cells, after the pass.
      Estimate
      finish()
      {
        sides.finish(terms);
        weigh_near_singular_points();

        const Communicator &communicator = solution.mesh.communicator;
        return {
          {terms.row(indicator_row).begin(), terms.row(indicator_row).end()},
          communicator.sum(terms.row(error_row).sum()),
          communicator.sum(l2_errors.sum()),
          energies.finish(),
          communicator.any(has_negative_reaction || sides.has_negative_alpha)};
      }

    private:
      /// What is left of the equation in one component, with the given @p
      /// reaction as c.
      Batch
      residual_of(const ComponentData   &data,
                  const SampledSolution &sampled,
                  const Batch           &reaction) const
      {
        const CellPoints &points = sampled.points;
        const auto &[flux, sink] = sampled.response;
        Batch residual =
          data.source.values(points) - reaction * sampled.u.values[data.index];
        if (data.index < sink.size())
          residual -= sink[data.index];
        for (const Batch *term : {&sampled.convection, &sampled.storage})
          if (term->rows() > 0)
            residual -= *term;
        if (solution.mesh.is_axisymmetric)
          residual += flux[data.index][0] / points.positions()[0];

        const bool has_constant_flux =
          degree == 1 && !points.pieces.are_curved() &&
          solution.problem.equation->is_constant_on(points.cells);
        for (unsigned int d = 0; d < points.pieces.dim() && !has_constant_flux;
             ++d)
          residual += inner_rules[points.cells].flux_sampler.gradients(
            points.pieces, flux[data.index][d])[d];
        return residual;
      }

      /// What acts like c on an error of the size of the cells, in a problem of
      /// transport. With convection, the estimate is one of SUPG's norm.
      Batch
      absorption_of(const SampledSolution &sampled) const
      {
        const Problem &problem = solution.problem;
        Batch          sum     = sampled.c;
        if (const Batch slope = problem.reaction.slopes(sampled.points)[0];
            slope.rows() > 0)
          sum += slope * sampled.u.values[0];
        if (const Batch slope =
              problem.components[0].source.slopes(sampled.points)[0];
            slope.rows() > 0)
          sum -= slope;
        return sum.max(0) +
               sampled.inertia(sampled.points.pieces.diameter() / degree,
                               problem.time.end);
      }

      /// The terms of the cells' interiors.
      Batch
      within(const CellBatch &cells, const Pieces &pieces)
      {
        const InnerRule      &inner = inner_rules[cells];
        const SampledSolution sampled(
          solution, cells, inner.rule, inner.sampler);
        const Problem &problem = solution.problem;
        const Batch    reaction =
          solution.eigenvalue ?
               Batch(sampled.c - *solution.eigenvalue *
                                problem.density.values(sampled.points)) :
               sampled.c;

        const Lanes kappa =
          smallest_eigenvalue(sampled.diffusion).colwise().minCoeff();
        const Batch absorption = is_plain ? reaction : absorption_of(sampled);
        const CellStiffness stiffness(
          pieces, sampled.diffusion, absorption, degree);
        energies.add(cells, sampled, kappa, stiffness.highest);
        if (sampled.c.leftCols(cells.n_filled).minCoeff() < 0)
          has_negative_reaction = true;

        Batch result           = Batch::Zero(n_estimate_rows, n_lanes);
        Lanes squared_residual = Lanes::Zero();
        for (const ComponentData &data : problem.components)
          {
            const Batch residual = residual_of(data, sampled, reaction);
            squared_residual += sampled.integral(residual.square());
            if (degree > 1 && stiffness.depends_on_direction())
              result.row(error_row) += error_along_soft_direction(
                residual,
                inner.flux_sampler.gradients(pieces, residual),
                sampled,
                stiffness);
          }

        const Lanes error     = squared_residual / stiffness.of_interior();
        result.row(kappa_row) = kappa;
        result.row(indicator_row) =
          squared_residual / (kappa * (degree / pieces.diameter()).square())
                               .max(absorption.colwise().minCoeff());
        result.row(error_row) += error;
        l2_errors[static_cast<Index>(cells.index)] =
          (error / stiffness.of_interior()).head(cells.n_filled).sum();
        if (sampled.defect.rows() > 0)
          {
            // Taking the defect away costs the energy of the softer of two
            // ways: by compressing, or by shearing.
            const Batch lambda = sampled.lambda.abs(),
                        shear  = smallest_eigenvalue(sampled.diffusion);
            const Lanes term   = sampled.integral(
              lambda * (shear / (lambda + shear)) * sampled.defect.square());
            result.row(indicator_row) += term;
            result.row(error_row) += term;
          }
        sides.add_cells(sampled, stiffness, result);
        return result;
      }

      void
      weigh_near_singular_points()
      {
        for (const auto &[cell, load] : singular_points.loads)
          {
            const double term = load / terms(kappa_row, cell);
            terms(indicator_row, cell) += term;
            terms(error_row, cell) += energy_of_point_load * term;
          }
        for (unsigned int c = 0; c < terms.cols(); ++c)
          {
            terms(indicator_row, c) *= singular_points.indicator_weight(c);
            terms(error_row, c) *= singular_points.energy_weight(c);
          }
      }

      const Solution             &solution;
      const double                degree;
      const bool                  is_plain = solution.problem.is_plain();
      const ByCellSize<InnerRule> inner_rules;
      const SingularPoints        singular_points;
      EnergySums                  energies;
      SideResiduals               sides;
      std::atomic<bool>           has_negative_reaction = false;

      /// Each batch's part of Estimate::l2_error.
      Eigen::ArrayXd l2_errors;

      /// [EstimateRow][cell]
      Eigen::ArrayXXd &terms;
    };
  } // namespace

  Deferred<Estimate>
  estimate_error(CellPass &pass)
  {
    return [estimator = std::make_shared<Estimator>(pass)] {
      return estimator->finish();
    };
  }
} // namespace HctVem
