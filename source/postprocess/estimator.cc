#include "postprocess/estimator.h"

#include "method/integration.h"
#include "postprocess/cell_stiffness.h"
#include "system/traces.h"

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
                const Rule        &on_sides)
        : rule(simplex_rule(method.unknowns.dim, exactness))
        , sampler(method, rule.points)
        , flux_sampler(
            PiecewiseBasis::projection(method.unknowns.dim, exactness),
            rule.points)
      {
        const unsigned int dim = method.unknowns.dim;
        for (unsigned int s = 0; s <= dim; ++s)
          {
            const Points points = on_side(dim, s, on_sides.points);
            traces[s] =
              PiecewiseBasis::projection(dim, exactness).values(points);
            side_points[s] = barycentric(points);
          }
      }

      Rule    rule;
      Sampler sampler;
      Sampler flux_sampler;

      /// From the values at the points of `rule` to those of their projection
      /// on a side.
      std::array<Matrix, 4> traces;
      std::array<Matrix, 4> side_points;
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

    /// Where each cell's Split::outer_sides start among all, and their total.
    std::vector<std::size_t>
    count_outer_sides(const Mesh &mesh)
    {
      std::vector<std::size_t> starts(mesh.cells.size() + 1);
      for (std::size_t c = 0; c < mesh.cells.size(); ++c)
        starts[c + 1] = starts[c] + mesh.split(c).outer_sides.size();
      return starts;
    }

    /// For the equation of one component.
    class Estimator
    {
    public:
      Estimator(CellPass &pass, const Solution::Component &component)
        : solution(pass.solution)
        , component(component)
        , degree(solution.method.unknowns.degree())
        , side_rule(simplex_rule(
            solution.mesh.dim - 1,
            RuleChoice{
              !solution.mesh.has_small_cells(), false, solution.mesh.dim}
              .exactness(solution.method.unknowns.degree())))
        , n(side_rule.weights.size())
        , inner_rules(solution.mesh,
                      [&](const RuleChoice choice) {
                        return InnerRule(
                          solution.method,
                          choice.exactness(solution.method.unknowns.degree()),
                          side_rule);
                      })
        , singular_points(solution, component)
        , energies(solution, singular_points)
        , first_sides(count_outer_sides(solution.mesh))
        , sides(n + 2, first_sides.back())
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
        const Matrix table = solution.layout->traces.tabulate(side_rule.points);
        solution.mesh.communicator.together([&] {
          for (std::size_t f = 0; f < solution.mesh.faces.size(); ++f)
            add_face(f, table);
        });
        add_jumps_between_cells();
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

      /// The columns of `sides` for one face of a cell.
      Eigen::ArrayXXd::ColsBlockXpr
      sides_of(const std::size_t cell, const unsigned int face)
      {
        const Split::Face &own = solution.mesh.split(cell).faces[face];
        return sides.middleCols(
          static_cast<Index>(first_sides[cell]) + own.first_side, own.n_sides);
      }

      /// The mean of the squares on a side.
      double
      mean_square(const Eigen::Ref<const Eigen::ArrayXd> &values) const
      {
        return side_rule.weights.dot(values.square().matrix());
      }

      /// Add the terms of a column of `sides`. If that is the sum of two cells,
      /// the @p share is a half, and the indicator takes their mean
      /// conductance.
      void
      add_flux_term(const unsigned int                      cell,
                    const Eigen::Ref<const Eigen::ArrayXd> &side,
                    const double                            share)
      {
        const double term = share * mean_square(side.head(n));
        terms(indicator, cell) += term / (degree * share * side[n]);
        terms(error, cell) += term / side[n + 1];
      }

      /// The terms of the cells' interiors. It also sets their `sides`.
      Batch
      within(const CellBatch &cells, const Pieces &pieces)
      {
        const InnerRule      &inner = inner_rules[cells];
        const SampledSolution sampled(
          solution, component, cells, pieces, inner.rule, inner.sampler);
        const Problem &problem = solution.problem;
        const Batch    reaction =
          solution.eigenvalue ?
               Batch(sampled.c - *solution.eigenvalue *
                                problem.density.values(sampled.points)) :
               sampled.c;
        Batch residual =
          component.data.source.values(sampled.points) - reaction * sampled.u;
        const bool has_constant_flux = degree == 1 && !pieces.are_curved() &&
                                       problem.equation->is_constant_on(cells);
        for (unsigned int d = 0; d < pieces.dim() && !has_constant_flux; ++d)
          residual += inner.flux_sampler.gradients(pieces, sampled.flux[d])[d];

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
        const InnerRule   &inner = inner_rules[cells];
        const unsigned int dim   = pieces.dim();

        // For each side of the pieces, the rows of `sides`.
        std::array<Batch, 4> outflows, conductances, stiffnesses;
        for (unsigned int s = 0; s <= dim; ++s)
          {
            VectorBatch traces;
            for (const Batch &component : flux)
              traces.push_back(apply_to_blocks(inner.traces[s], component));
            outflows[s] = pieces.outflow(s, traces, inner.side_points[s]);

            conductances[s] =
              result.row(diffusivity).replicate(pieces.size(), 1);
            stiffnesses[s].resize(pieces.size(), n_lanes);
            for (Index p = 0; p < pieces.size(); ++p)
              {
                const LaneVector area = pieces[p].area_vector(s);
                stiffnesses[s].row(p) = stiffness.of_side(area);
                if (dim == 3)
                  conductances[s].row(p) *=
                    area.square().colwise().sum().sqrt().sqrt();
              }
          }

        pieces.for_each_split([&](const Split &split, const auto lanes) {
          for (const auto &[one, other] : split.inner_sides)
            {
              Lanes jump, sum = Lanes::Zero();
              for (Index q = 0; q < n; ++q)
                {
                  jump(0, lanes) =
                    outflows[one.side](one.piece * n + q, lanes) +
                    outflows[other.side](
                      other.piece * n + (dim == 2 ? n - 1 - q : q), lanes);
                  sum(0, lanes) +=
                    side_rule.weights[q] * jump(0, lanes) * jump(0, lanes);
                }
              result(Index(indicator), lanes) +=
                sum(0, lanes) /
                (degree * conductances[one.side](one.piece, lanes));
              result(Index(error), lanes) +=
                sum(0, lanes) / (2 * stiffnesses[one.side](one.piece, lanes));
            }
        });

        for (Index lane = 0; lane < cells.n_filled; ++lane)
          {
            const std::size_t                    cell = cells.number(lane);
            const std::vector<Split::PieceSide> &outer =
              pieces.splits[lane]->outer_sides;
            for (unsigned int i = 0; i < outer.size(); ++i)
              {
                const auto [p, s] = outer[i];
                const bool is_reversed =
                  dim == 2 && cells.mesh.side(cell, i).is_reversed;
                double *own =
                  sides.col(static_cast<Index>(first_sides[cell]) + i).data();
                for (Index q = 0; q < n; ++q)
                  own[is_reversed ? n - 1 - q : q] =
                    outflows[s](p * n + q, lane);
                own[n]     = conductances[s](p, lane);
                own[n + 1] = stiffnesses[s](p, lane);
              }
          }
      }

      bool
      has_jump(const Side &side) const
      {
        return side.label == none ||
               component.data.conditions[side.label].is_periodic ||
               (solution.mesh.boundaries.is_inner(side.label) &&
                !component.data.conditions[side.label].is_dirichlet);
      }

      /// Both neighbours add to a face's entries, so no ghost cell is
      /// evaluated.
      void
      add_jumps_between_cells()
      {
        const Mesh &mesh                = solution.mesh;
        const auto  for_each_inner_face = [&](const auto &action) {
          for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
            for (unsigned int s = 0; s < mesh.n_sides(cell); ++s)
              if (has_jump(mesh.side(cell, s)))
                {
                  auto own = sides_of(cell, s);
                  action(cell, s, Topology::Values(own.data(), own.size()));
                }
        };

        solution.layout->topology.sum_both_sides(for_each_inner_face);
        for_each_inner_face([&](const unsigned int cell,
                                unsigned int,
                                const Topology::Values &values) {
          for (std::size_t first = 0; first < values.size(); first += n + 2)
            add_flux_term(
              cell, Eigen::ArrayXd::Map(&values[first], n + 2), 0.5);
        });
      }

      /// @p table is Traces::tabulate() at the points of the `side_rule`.
      void
      add_face(const std::size_t f, const Matrix &table)
      {
        const Face &face = solution.mesh.faces[f];
        const Side &side = solution.mesh.side(face.cell, face.side);
        const BoundaryCondition &condition =
          component.data.conditions[face.label];
        auto own = sides_of(face.cell, face.side);

        // All are [point][piece].
        const auto by_piece =
          [&](const Eigen::VectorXd &values) -> Eigen::ArrayXXd {
          return values.reshaped(n, own.cols());
        };
        const auto sample = [&](const FieldPointer &field) {
          return by_piece(field ? values_on(*field, face, side_rule.points) :
                                  Eigen::VectorXd::Zero(n * own.cols()));
        };
        const Eigen::ArrayXXd trace = by_piece(
                                solution.layout->traces.shapes(f, table) *
                                component.traces[f]),
                              value = sample(condition.value),
                              alpha = sample(condition.alpha);

        if (condition.is_dirichlet)
          {
            // A wave along a face has its wave number times its square as
            // energy. With the factor 3, this matches true errors.
            for (Index p = 0; p < own.cols(); ++p)
              {
                const double term =
                  degree * own(n, p) * mean_square(value.col(p) - trace.col(p));
                terms(indicator, face.cell) += term;
                terms(error, face.cell) += 3 * face.share() * term;
              }
            return;
          }

        if (alpha.minCoeff() < 0)
          can_resonate = true;

        // On an inner face, what remains joins the jump.
        const Eigen::ArrayXXd given =
          face.share() * by_piece(stretches(face, side_rule.points)) *
          (value - alpha * trace);
        own.topRows(n) -=
          side.is_reversed ? given.colwise().reverse().eval() : given;
        for (Index p = 0; p < own.cols() && !has_jump(side); ++p)
          {
            const double transfer =
              std::max(alpha.col(p).minCoeff(), 0.) *
              (own.cols() > 1 ? face.stretch(p, {}) : face.measure());
            own.col(p).tail<2>() += Eigen::Array2d(transfer / degree, transfer);
            add_flux_term(face.cell, own.col(p), 1);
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
      const Solution::Component  &component;
      const double                degree;
      const Rule                  side_rule;
      const Index                 n;
      const ByCellSize<InnerRule> inner_rules;
      const SingularPoints        singular_points;
      EnergySums                  energies;
      std::atomic<bool>           can_resonate = false;

      const std::vector<std::size_t> first_sides;

      /// A column for each of the cells' Split::outer_sides. It has the outward
      /// flux times the side's measure, at the points of the `side_rule` in the
      /// face's direction. Then come the side's conductance, which is kappa
      /// h^(dim - 2), and CellStiffness::of_side().
      Eigen::ArrayXXd sides;

      /// Each batch's part of Estimate::l2_error.
      Eigen::ArrayXd l2_errors;

      /// [Row][cell]
      Eigen::ArrayXXd &terms;
    };
  } // namespace

  void
  Estimate::operator+=(const Estimate &other)
  {
    for (std::size_t c = 0; c < indicators.size(); ++c)
      indicators[c] += other.indicators[c];
    error += other.error;
    l2_error += other.l2_error;
    for (const auto energy : {&Energies::whole,
                              &Energies::variation,
                              &Energies::noise,
                              &Energies::variance})
      energies.*energy += other.energies.*energy;
    can_resonate |= other.can_resonate;
  }

  Deferred<Estimate>
  estimate_error(CellPass &pass)
  {
    std::vector<std::shared_ptr<Estimator>> estimators;
    for (const Solution::Component &component : pass.solution.components)
      estimators.push_back(std::make_shared<Estimator>(pass, component));
    return [estimators] {
      Estimate sum = estimators[0]->finish();
      for (std::size_t c = 1; c < estimators.size(); ++c)
        sum += estimators[c]->finish();
      return sum;
    };
  }
} // namespace HctVem
