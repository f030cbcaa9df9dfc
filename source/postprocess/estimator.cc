#include "postprocess/estimator.h"

#include "method/integration.h"
#include "postprocess/cell_stiffness.h"
#include "solver/skeleton.h"

#include <atomic>
#include <cfloat>

namespace HctVem
{
  namespace
  {
    /// The tables for the terms within the pieces.
    struct InnerRule
    {
      InnerRule(const Method      &method,
                const unsigned int exactness,
                const LineRule    &line)
        : rule(triangle_rule(exactness))
        , sampler(method, rule.points)
        , flux_sampler(PiecewiseBasis::projection(exactness), rule.points)
      {
        for (unsigned int s = 0; s < 3; ++s)
          {
            traces[s] = PiecewiseBasis::projection(exactness).values(
              on_side(s, line.points));
            side_points[s] = barycentric(on_side(s, line.points));
          }
      }

      Rule    rule;
      Sampler sampler;
      Sampler flux_sampler;

      /// From the values at the points of `rule` to those of their projection
      /// on a side.
      std::array<Matrix, 3> traces;
      std::array<Matrix, 3> side_points;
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
      const VectorBatch pull = sampled.diffusion * slope;
      const Lanes       quotient =
        sampled.integral(pull[0] * slope[0] + pull[1] * slope[1]) /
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
        , line(line_rule(RuleChoice{!solution.mesh.has_small_cells()}.exactness(
                           solution.method.unknowns.degree()) /
                           2 +
                         1))
        , n(line.weights.size())
        , inner_rules(solution.mesh,
                      [&](const RuleChoice choice) {
                        return InnerRule(
                          solution.method,
                          choice.exactness(solution.method.unknowns.degree()),
                          line);
                      })
        , singular_points(solution)
        , energies(solution, singular_points)
        , side_fluxes(n, solution.mesh.sides.size())
        , side_stiffness(solution.mesh.sides.size())
        , l2_errors(solution.mesh.batches.size())
        , terms(pass.by_cell(
            n_rows, [this](const CellBatch &cells, const Pieces &pieces) {
              return within(cells, pieces);
            }))
      {
      }

      /// Add the terms that join cells, after the pass.
      Estimate
      finish()
      {
        solution.mesh.communicator.together([&] {
          for (std::size_t f = 0; f < solution.mesh.faces.size(); ++f)
            add_face(static_cast<Index>(f));
        });
        add_edges();
        weigh_near_singular_points();

        const Communicator &communicator = solution.mesh.communicator;
        return {{terms.row(indicator).begin(), terms.row(indicator).end()},
                communicator.sum(terms.row(error).sum()),
                communicator.sum(l2_errors.sum()),
                energies.finish(),
                communicator.any(can_resonate)};
      }

    private:
      /// The rows of `terms`.
      enum Row : Index
      {
        indicator,
        diffusivity,
        error,
        n_rows
      };

      Eigen::ArrayXXd::ColXpr
      side_flux(const std::size_t cell, const unsigned int side)
      {
        return side_fluxes.col(solution.mesh.starts[cell] + side);
      }

      /// An edge's length times the squared norm on it, from values times that
      /// length.
      double
      squared_norm(const Eigen::Ref<const Eigen::ArrayXd> &scaled_values) const
      {
        return line.weights.dot(scaled_values.square().matrix());
      }

      /// kappa for the indicator, and CellStiffness::of_edge() for the error.
      Eigen::Array2d
      stiffness_of(const unsigned int cell, const unsigned int side) const
      {
        return terms(diffusivity, cell) *
               Eigen::Array2d(
                 1, side_stiffness[solution.mesh.starts[cell] + side]);
      }

      /// Add a @p share of the term of a side's flux.
      void
      add_flux_term(const unsigned int    cell,
                    const unsigned int    side,
                    const Eigen::Array2d &stiffness,
                    const double          share)
      {
        const double term = share * squared_norm(side_flux(cell, side));
        terms(indicator, cell) += term / (degree * stiffness[0]);
        terms(error, cell) += term / stiffness[1];
      }

      /// The terms of the cells' interiors. It also sets their `side_fluxes`.
      Batch
      within(const CellBatch &cells, const Pieces &pieces)
      {
        const InnerRule      &inner = inner_rules[cells];
        const SampledSolution sampled(
          solution, cells, pieces, inner.rule, inner.sampler);
        const Problem &problem = solution.problem;
        const Batch    reaction =
          solution.eigenvalue ?
               Batch(sampled.c - *solution.eigenvalue *
                                problem.density.values(sampled.points)) :
               sampled.c;
        const Batch residual =
          problem.source.values(sampled.points) +
          inner.flux_sampler.gradients(pieces, sampled.flux[0])[0] +
          inner.flux_sampler.gradients(pieces, sampled.flux[1])[1] -
          reaction * sampled.u;

        const Lanes kappa =
          smallest_eigenvalue(sampled.diffusion).colwise().minCoeff();
        const CellStiffness stiffness(
          pieces, sampled.diffusion, reaction, degree);
        energies.add(cells, sampled, kappa, stiffness.highest);
        if (sampled.c.leftCols(cells.n_filled).minCoeff() < 0)
          can_resonate = true;

        const Lanes squared_residual = sampled.integral(residual.square());
        Batch       result(n_rows, n_lanes);
        result.row(diffusivity) = kappa;
        result.row(indicator) =
          squared_residual / (kappa * (degree / pieces.diameter()).square())
                               .max(reaction.colwise().minCoeff());
        result.row(error) = squared_residual / stiffness.of_interior();
        l2_errors[static_cast<Index>(cells.index)] =
          (result.row(error) / stiffness.of_interior())
            .head(cells.n_filled)
            .sum();
        if (degree > 1 && stiffness.depends_on_direction())
          result.row(error) += error_along_soft_direction(
            residual,
            inner.flux_sampler.gradients(pieces, residual),
            sampled,
            stiffness);

        add_fluxes(cells, pieces, sampled.flux, stiffness, result);
        return result;
      }

      /// Add the jumps of the @p flux between the pieces to @p result, and keep
      /// what leaves the cells.
      void
      add_fluxes(const CellBatch     &cells,
                 const Pieces        &pieces,
                 const VectorBatch   &flux,
                 const CellStiffness &stiffness,
                 Batch               &result)
      {
        const InnerRule &inner = inner_rules[cells];
        const Lanes      kappa = result.row(diffusivity);

        // The flux out of a piece, times the length of the side.
        const auto outflow = [&](const Split::PieceSide &place) -> Batch {
          const Index size  = inner.rule.weights.size();
          const auto  trace = [&](const Batch &values) {
            return apply(inner.traces[place.side],
                         values.middleRows(place.piece * size, size));
          };
          return pieces.outflow(place,
                                {{trace(flux[0]), trace(flux[1])}},
                                inner.side_points[place.side]);
        };

        for (const auto &[one, other] : pieces.split.inner_edges)
          {
            const Lanes jump =
              ((outflow(one) + outflow(other).colwise().reverse())
                 .square()
                 .colwise() *
               line.weights.array())
                .colwise()
                .sum();
            result.row(indicator) += jump / (degree * kappa);
            result.row(error) +=
              jump / (2 * stiffness.of_edge(pieces[one.piece].side(one.side)));
          }
        for (unsigned int s = 0; s < pieces.split.n_corners; ++s)
          {
            const Split::PieceSide place  = pieces.split.outer_sides[s];
            const Batch            values = outflow(place);
            const Lanes            of_edge =
              stiffness.of_edge(pieces[place.piece].side(place.side));
            for (Index lane = 0; lane < cells.n_filled; ++lane)
              {
                side_flux(cells.number(lane), s) = values.col(lane);
                side_stiffness[solution.mesh.starts[cells.number(lane)] + s] =
                  static_cast<float>(of_edge[lane] / kappa[lane]);
              }
          }
      }

      bool
      has_jump(const Side &side) const
      {
        return side.label == none ||
               solution.problem.conditions[side.label].is_periodic ||
               (solution.mesh.boundaries.is_inner(side.label) &&
                !solution.problem.conditions[side.label].is_dirichlet);
      }

      /// Both neighbours add to an edge's entries, so no ghost cell is
      /// evaluated.
      void
      add_edges()
      {
        const Mesh    &mesh = solution.mesh;
        const Skeleton edges(*solution.topology, n);
        const auto     for_each_inner_side = [&](const auto &action) {
          for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
            for (unsigned int side = 0; side < mesh.n_corners(cell); ++side)
              if (has_jump(mesh.side(cell, side)))
                action(cell, side);
        };

        DistributedVector sums  = edges.make_vector();
        const auto        entry = [&](const unsigned int cell,
                               const unsigned int side,
                               const unsigned int q) -> double        &{
          return sums.local_element(edges.on_side(cell, side, q));
        };
        for_each_inner_side(
          [&](const unsigned int cell, const unsigned int side) {
            for (unsigned int q = 0; q < n; ++q)
              entry(cell, side, q) += side_flux(cell, side)[q];
          });
        sum_shared(sums);
        for_each_inner_side(
          [&](const unsigned int cell, const unsigned int side) {
            for (unsigned int q = 0; q < n; ++q)
              side_flux(cell, side)[q] = entry(cell, side, q);
          });

        // The same vector then sums the stiffness, in the edge's first two
        // entries.
        const auto pair_of = [&](const unsigned int cell,
                                 const unsigned int side) {
          return Eigen::Array2d::Map(
            &entry(cell, side, mesh.side(cell, side).is_reversed ? n - 1 : 0));
        };
        sums.zero_out_ghost_values();
        sums = 0;
        for_each_inner_side(
          [&](const unsigned int cell, const unsigned int side) {
            pair_of(cell, side) += stiffness_of(cell, side);
          });
        sum_shared(sums);
        for_each_inner_side(
          [&](const unsigned int cell, const unsigned int side) {
            // The indicator takes the mean of kappa.
            add_flux_term(
              cell, side, pair_of(cell, side) * Eigen::Array2d(0.5, 1), 0.5);
          });
      }

      void
      add_face(const Index f)
      {
        const Face              &face = solution.mesh.faces[f];
        const BoundaryCondition &condition =
          solution.problem.conditions[face.label];
        const auto sample = [&](const FieldPointer &field) -> Eigen::ArrayXd {
          return field ? values_on(*field, face.edge, line.points) :
                         Eigen::VectorXd::Zero(n);
        };

        const Eigen::ArrayXd trace =
          lagrange_values(solution.method.unknowns.edge_nodes, line.points) *
          solution.traces.col(f);
        if (condition.is_dirichlet)
          {
            // A wave along an edge has its wave number times its square as
            // energy. With the factor 3, this matches true errors.
            const double term = degree * terms(diffusivity, face.cell) *
                                squared_norm(sample(condition.value) - trace);
            terms(indicator, face.cell) += term;
            terms(error, face.cell) += 3 * face.share() * term;
            return;
          }

        const Eigen::ArrayXd alpha = sample(condition.alpha);
        if (alpha.minCoeff() < 0)
          can_resonate = true;

        // On an inner edge, what remains joins the jump.
        auto flux = side_flux(face.cell, face.side);
        flux -= face.share() * speeds(face.edge, line.points).array() *
                (sample(condition.value) - alpha * trace);
        if (!has_jump(solution.mesh.side(face.cell, face.side)))
          {
            const double transfer =
              std::max(alpha.minCoeff(), 0.) * face.edge.chord.length();
            add_flux_term(face.cell,
                          face.side,
                          stiffness_of(face.cell, face.side) +
                            Eigen::Array2d(transfer / degree, transfer),
                          1);
          }
      }

      void
      weigh_near_singular_points()
      {
        for (const auto &[cell, load] : singular_points.loads)
          {
            const double term = load / terms(diffusivity, cell);
            terms(indicator, cell) += term;
            terms(error, cell) += energy_of_point_load * term;
          }
        for (unsigned int c = 0; c < terms.cols(); ++c)
          {
            terms(indicator, c) *= singular_points.indicator_weight(c);
            terms(error, c) *= singular_points.energy_weight(c);
          }
      }

      const Solution             &solution;
      const double                degree;
      const LineRule              line;
      const Index                 n;
      const ByCellSize<InnerRule> inner_rules;
      const SingularPoints        singular_points;
      EnergySums                  energies;
      std::atomic<bool>           can_resonate = false;

      /// The outward fluxes times the sides' lengths, [point of `line`][side].
      Eigen::ArrayXXd side_fluxes;

      /// CellStiffness::of_edge() over kappa, for each side.
      Eigen::ArrayXf side_stiffness;

      /// Each batch's part of Estimate::l2_error.
      Eigen::ArrayXd l2_errors;

      /// [Row][cell]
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
