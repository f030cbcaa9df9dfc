#include "analysis/estimator.h"

#include "method/integration.h"
#include "solver/skeleton.h"

namespace HctVem
{
  namespace
  {
    class Estimator
    {
    public:
      explicit Estimator(const Solved &solved)
        : solved(solved)
        , degree(solved.method.unknowns.degree())
        , exactness(data_exactness(solved.method.unknowns.degree(),
                                   solved.mesh.whole_size))
        , rule(composite_rule(split_parts(), exactness))
        , line(line_rule(exactness / 2 + 1))
        , n(line.weights.size())
        , solution(solved.method.basis(), rule.points)
        , projection(PiecewiseBasis::projection(split_parts(), exactness))
        , flux_sampler(projection, rule.points)
      {
        for (unsigned int s = 0; s < 3; ++s)
          {
            Points spoke;
            for (const double t : line.points)
              spoke.push_back(Segment{reference_triangle.corners[s],
                                      reference_triangle.centre()}
                                .at(t));
            spoke_jumps[s] = projection.values(spoke, s) -
                             projection.values(spoke, next(next(s)));
            side_traces[s] = projection.values(on_side(s, line.points), s);
          }
      }

      std::vector<double>
      run()
      {
        terms =
          solved.mesh.evaluate(first_flux + 3 * n, [&](const CellBatch &cells) {
            return within(cells);
          });
        add_edges();
        solved.mesh.communicator.together([&] {
          for (std::size_t f = 0; f < solved.mesh.faces.size(); ++f)
            add_face(static_cast<Index>(f));
        });
        return {terms.row(indicator).begin(), terms.row(indicator).end()};
      }

    private:
      /// The rows of `terms`. From `first_flux` on come the sides' outward
      /// fluxes, times their lengths.
      enum Row : Index
      {
        indicator,
        diffusivity,
        first_flux
      };

      auto
      side_flux(const std::size_t cell, const unsigned int side) const
      {
        return terms.col(static_cast<Index>(cell))
          .segment(first_flux + side * n, n);
      }

      /// h / (k kappa) times the squared norm on an edge, from values times the
      /// edge's length.
      double
      edge_term(const Eigen::ArrayXd &scaled_values, const double kappa) const
      {
        return line.weights.dot(scaled_values.square().matrix()) /
               (degree * kappa);
      }

      /// The terms of the cells' interiors.
      Batch
      within(const CellBatch &cells) const
      {
        const Problem    &problem      = solved.problem;
        const auto        coefficients = solved.solution.coefficients[cells];
        const TensorBatch diffusion =
          problem.diffusion_values(cells, solution.points);
        const Batch reaction = problem.reaction.values(cells, solution.points);
        const VectorBatch flux =
          diffusion * solution.gradients(cells, coefficients);
        const Batch residual = problem.source.values(cells, solution.points) +
                               flux_sampler.gradients(cells, flux[0])[0] +
                               flux_sampler.gradients(cells, flux[1])[1] -
                               reaction * solution.values(coefficients);

        // The sides, then the spokes, as vectors.
        std::array<std::array<Lanes, 2>, 6> edges;
        Lanes                               diameter;
        for (Index lane = 0; lane < n_lanes; ++lane)
          {
            const Triangle triangle = cells.map.triangle(lane);
            diameter[lane]          = triangle.diameter();
            for (unsigned int s = 0; s < 3; ++s)
              {
                const Position side =
                  triangle.corners[next(s)] - triangle.corners[s];
                const Position spoke =
                  1. / 3 *
                  (side +
                   (triangle.corners[next(next(s))] - triangle.corners[s]));
                edges[s][0][lane]     = side.x;
                edges[s][1][lane]     = side.y;
                edges[3 + s][0][lane] = spoke.x;
                edges[3 + s][1][lane] = spoke.y;
              }
          }
        const auto across = [&](const Matrix               &table,
                                const std::array<Lanes, 2> &edge) -> Batch {
          return apply(table, flux[0]).rowwise() * edge[1] -
                 apply(table, flux[1]).rowwise() * edge[0];
        };

        Batch       result(first_flux + 3 * n, n_lanes);
        const Lanes kappa = smallest_eigenvalue(diffusion).colwise().minCoeff();
        const Lanes stiffness = (kappa * (degree / diameter).square())
                                  .max(reaction.colwise().minCoeff());
        result.row(diffusivity) = kappa;
        result.row(indicator)   = cells.map.area *
                                weighted_sum(rule.weights, residual.square()) /
                                stiffness;
        for (unsigned int s = 0; s < 3; ++s)
          {
            result.row(indicator) +=
              weighted_sum(line.weights,
                           across(spoke_jumps[s], edges[3 + s]).square()) /
              (degree * kappa);
            result.middleRows(first_flux + s * n, n) =
              across(side_traces[s], edges[s]);
          }
        return result;
      }

      /// Both neighbours add their flux to an edge's entries, so no ghost cell
      /// is evaluated.
      void
      add_edges()
      {
        const Mesh             &mesh = solved.mesh.mesh;
        std::optional<Topology> own;
        const Skeleton          edges(degree > 1 ? *solved.solution.topology :
                                          own.emplace(solved.mesh, true),
                             n);
        const auto for_each_inner_side = [&](const auto &action) {
          for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
            for (unsigned int side = 0; side < 3; ++side)
              if (mesh.cells[cell].sides[side] == none)
                action(cell, side);
        };

        DistributedVector jumps  = edges.make_vector(),
                          kappas = edges.make_vector();
        for_each_inner_side(
          [&](const unsigned int cell, const unsigned int side) {
            for (unsigned int q = 0; q < n; ++q)
              {
                jumps.local_element(edges.on_side(cell, side, q)) +=
                  side_flux(cell, side)[q];
                kappas.local_element(edges.on_side(cell, side, q)) +=
                  terms(diffusivity, cell) / 2;
              }
          });
        sum_shared(jumps);
        sum_shared(kappas);

        Eigen::ArrayXd jump(n);
        for_each_inner_side(
          [&](const unsigned int cell, const unsigned int side) {
            for (unsigned int q = 0; q < n; ++q)
              jump[q] = jumps.local_element(edges.on_side(cell, side, q));
            terms(indicator, cell) +=
              edge_term(jump,
                        kappas.local_element(edges.on_side(cell, side, 0))) /
              2;
          });
      }

      void
      add_face(const Index f)
      {
        const Face              &face = solved.mesh.faces[f];
        const BoundaryCondition &condition =
          solved.problem.conditions[face.label];
        const auto sample = [&](const FieldPointer &field) -> Eigen::ArrayXd {
          return field ? values_on(*field, face.segment, line.points) :
                         Eigen::VectorXd::Zero(n);
        };

        const Eigen::ArrayXd trace =
          lagrange_values(solved.method.unknowns.edge_nodes, line.points) *
          solved.solution.traces.col(f);
        const double kappa = terms(diffusivity, face.cell);
        if (condition.is_dirichlet)
          terms(indicator, face.cell) += edge_term(
            degree * kappa * (sample(condition.value) - trace), kappa);
        else
          terms(indicator, face.cell) += edge_term(
            face.segment.length() *
                (sample(condition.value) - sample(condition.alpha) * trace) -
              side_flux(face.cell, face.side),
            kappa + std::max(sample(condition.alpha).minCoeff(), 0.) *
                      face.segment.length() / degree);
      }

      const Solved         &solved;
      const double          degree;
      const unsigned int    exactness;
      const Rule            rule;
      const LineRule        line;
      const Index           n;
      const Sampler         solution;
      const PiecewiseBasis  projection;
      const Sampler         flux_sampler;
      std::array<Matrix, 3> spoke_jumps;
      std::array<Matrix, 3> side_traces;

      /// [Row][cell]
      Eigen::ArrayXXd terms;
    };
  } // namespace

  std::vector<double>
  estimate_error(const Solved &solved)
  {
    return Estimator(solved).run();
  }
} // namespace HctVem
