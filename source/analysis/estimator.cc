#include "analysis/estimator.h"

#include "analysis/sampler.h"
#include "method/integration.h"
#include "solver/skeleton.h"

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
        , side_fluxes(n, solution.mesh.sides.size())
        , terms(pass.by_cell(
            n_rows, [this](const CellBatch &cells, const Pieces &pieces) {
              return within(cells, pieces);
            }))
      {
      }

      /// Add the terms that join cells, after the pass.
      std::vector<double>
      finish()
      {
        solution.mesh.communicator.together([&] {
          for (std::size_t f = 0; f < solution.mesh.faces.size(); ++f)
            add_face(static_cast<Index>(f));
        });
        add_edges();
        weigh_near_point_sources();
        return {terms.row(indicator).begin(), terms.row(indicator).end()};
      }

    private:
      /// The rows of `terms`.
      enum Row : Index
      {
        indicator,
        diffusivity,
        n_rows
      };

      Eigen::ArrayXXd::ColXpr
      side_flux(const std::size_t cell, const unsigned int side)
      {
        return side_fluxes.col(solution.mesh.starts[cell] + side);
      }

      /// h / (k kappa) times the squared norm on an edge, from values times the
      /// edge's length.
      double
      edge_term(const Eigen::Ref<const Eigen::ArrayXd> &scaled_values,
                const double                            kappa) const
      {
        return line.weights.dot(scaled_values.square().matrix()) /
               (degree * kappa);
      }

      /// The terms of the cells' interiors. It also sets their `side_fluxes`.
      Batch
      within(const CellBatch &cells, const Pieces &pieces)
      {
        const Problem    &problem      = solution.problem;
        const InnerRule  &inner        = inner_rules[cells];
        const Rule       &rule         = inner.rule;
        const auto        coefficients = solution.coefficients[cells];
        const CellPoints  points(cells, pieces, inner.sampler.points);
        const TensorBatch diffusion = problem.diffusion_values(points);
        Batch             reaction  = problem.reaction.values(points);
        if (solution.eigenvalue)
          reaction -= *solution.eigenvalue * problem.density.values(points);
        const VectorBatch flux =
          diffusion * inner.sampler.gradients(pieces, coefficients);
        const Batch residual =
          problem.source.values(points) +
          inner.flux_sampler.gradients(pieces, flux[0])[0] +
          inner.flux_sampler.gradients(pieces, flux[1])[1] -
          reaction * inner.sampler.values(coefficients);

        // The flux out of a piece, times the length of the side.
        const auto outflow = [&](const Split::PieceSide &place) -> Batch {
          const Index size  = rule.weights.size();
          const auto  trace = [&](const Batch &values) {
            return apply(inner.traces[place.side],
                         values.middleRows(place.piece * size, size));
          };
          return pieces.outflow(place,
                                {{trace(flux[0]), trace(flux[1])}},
                                inner.side_points[place.side]);
        };

        Batch       result(n_rows, n_lanes);
        const Lanes kappa = smallest_eigenvalue(diffusion).colwise().minCoeff();
        const Lanes stiffness = (kappa * (degree / pieces.diameter()).square())
                                  .max(reaction.colwise().minCoeff());
        result.row(diffusivity) = kappa;
        result.row(indicator) =
          points.integral(rule.weights, residual.square()) / stiffness;
        for (const auto &[one, other] : pieces.split.inner_edges)
          {
            const Batch jump =
              outflow(one) + outflow(other).colwise().reverse();
            result.row(indicator) +=
              (jump.square().colwise() * line.weights.array()).colwise().sum() /
              (degree * kappa);
          }
        for (unsigned int s = 0; s < pieces.split.n_corners; ++s)
          {
            const Batch values = outflow(pieces.split.outer_sides[s]);
            for (Index lane = 0; lane < cells.n_filled; ++lane)
              side_flux(cells.number(lane), s) = values.col(lane);
          }
        return result;
      }

      bool
      has_jump(const Side &side) const
      {
        return side.label == none ||
               solution.problem.conditions[side.label].is_periodic ||
               (solution.mesh.boundaries.is_inner(side.label) &&
                !solution.problem.conditions[side.label].is_dirichlet);
      }

      /// Both neighbours add their flux to an edge's entries, so no ghost cell
      /// is evaluated.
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

        DistributedVector sums = edges.make_vector();
        const auto        sum  = [&](const unsigned int cell,
                             const unsigned int side,
                             const unsigned int q) -> double         &{
          return sums.local_element(edges.on_side(cell, side, q));
        };
        for_each_inner_side(
          [&](const unsigned int cell, const unsigned int side) {
            for (unsigned int q = 0; q < n; ++q)
              sum(cell, side, q) += side_flux(cell, side)[q];
          });
        sum_shared(sums);
        for_each_inner_side(
          [&](const unsigned int cell, const unsigned int side) {
            for (unsigned int q = 0; q < n; ++q)
              side_flux(cell, side)[q] = sum(cell, side, q);
          });

        // The same vector then sums kappa. Either side's first point is the
        // other's last.
        sums.zero_out_ghost_values();
        sums = 0;
        for_each_inner_side(
          [&](const unsigned int cell, const unsigned int side) {
            sum(cell, side, 0) += terms(diffusivity, cell) / 2;
            sum(cell, side, n - 1) += terms(diffusivity, cell) / 2;
          });
        sum_shared(sums);
        for_each_inner_side(
          [&](const unsigned int cell, const unsigned int side) {
            terms(indicator, cell) +=
              edge_term(side_flux(cell, side), sum(cell, side, 0)) / 2;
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
        const double kappa = terms(diffusivity, face.cell);
        if (condition.is_dirichlet)
          {
            terms(indicator, face.cell) += edge_term(
              degree * kappa * (sample(condition.value) - trace), kappa);
            return;
          }

        // On an inner edge, what remains joins the jump.
        auto flux = side_flux(face.cell, face.side);
        flux -= face.share() * speeds(face.edge, line.points).array() *
                (sample(condition.value) - sample(condition.alpha) * trace);
        if (!has_jump(solution.mesh.side(face.cell, face.side)))
          terms(indicator, face.cell) +=
            edge_term(flux,
                      kappa + std::max(sample(condition.alpha).minCoeff(), 0.) *
                                face.edge.chord.length() / degree);
      }

      /**
       * At a point source q the energy is infinite, and refinement would never
       * leave it. So the error is measured with the weight r / D, where r is
       * the distance from the nearest source and D the size of the domain
       * (Agnelli, Garau and Morin, M2AN 48, 2014). The source's own term is q^2
       * / kappa.
       */
      void
      weigh_near_point_sources()
      {
        const LocalMesh      &mesh = solution.mesh;
        std::vector<Position> sources;
        for (std::size_t p = 0; p < solution.point_inflows.size(); ++p)
          if (const PointTerm &term = solution.problem.points[p];
              !term.is_dirichlet && solution.point_inflows[p] != 0)
            {
              sources.push_back(term.position);
              for (const unsigned int number : term.cells)
                if (const unsigned int cell = mesh.own_cell(number);
                    cell != none)
                  terms(indicator, cell) +=
                    std::pow(solution.point_inflows[p], 2) /
                    static_cast<double>(term.cells.size()) /
                    terms(diffusivity, cell);
            }
        if (sources.empty())
          return;

        const Bounds bounds = mesh.whole_bounds();
        for (unsigned int c = 0; c < mesh.cells.size(); ++c)
          {
            const Polygon  cell     = mesh.polygon(c);
            const Position centroid = cell.centroid();
            double         distance = HUGE_VAL;
            for (const Position source : sources)
              distance = std::min(distance, norm(centroid - source));
            terms(indicator, c) *=
              std::max(distance, cell.diameter() / degree) /
              norm(bounds.upper - bounds.lower);
          }
      }

      const Solution             &solution;
      const double                degree;
      const LineRule              line;
      const Index                 n;
      const ByCellSize<InnerRule> inner_rules;

      /// The outward fluxes times the sides' lengths, [point of `line`][side].
      Eigen::ArrayXXd side_fluxes;

      /// [Row][cell]
      Eigen::ArrayXXd &terms;
    };
  } // namespace

  Deferred<std::vector<double>>
  estimate_error(CellPass &pass)
  {
    return [estimator = std::make_shared<Estimator>(pass)] {
      return estimator->finish();
    };
  }
} // namespace HctVem
