#include "analysis/errors.h"

#include "method/integration.h"

namespace HctVem
{
  namespace
  {
    /// Each cell's squared L2 norm and H1 seminorm, as two rows.
    Batch
    squared_norms(const CellPoints  &points,
                  const Rule        &rule,
                  const Batch       &values,
                  const VectorBatch &gradients)
    {
      Batch squares(2, n_lanes);
      squares.row(0) = points.integral(rule.weights, values.square());
      squares.row(1) = points.integral(
        rule.weights, gradients[0].square() + gradients[1].square());
      return squares;
    }

    Norms
    total(const Eigen::ArrayXXd &squares, const Communicator &communicator)
    {
      return {std::sqrt(communicator.sum(squares.row(0).sum())),
              std::sqrt(communicator.sum(squares.row(1).sum()))};
    }

    class ErrorIntegrator
    {
    public:
      ErrorIntegrator(const Solution &solution, const unsigned int exactness)
        : solution(solution)
        , rule(triangle_rule(exactness))
        , sampler(solution.method, rule.points)
      {
        if (!solution.problem.exact_gradient[0].is_given())
          projection.emplace(PiecewiseBasis::projection(exactness),
                             rule.points);
      }

      Batch
      operator()(const CellBatch &cells) const
      {
        const auto       coefficients = solution.coefficients[cells];
        const Pieces     pieces       = solution.method.pieces(cells);
        const CellPoints points(cells, pieces, sampler.points);
        const Batch      error = sampler.values(coefficients) -
                            solution.problem.exact_solution.values(points);
        if (projection)
          return squared_norms(
            points, rule, error, projection->gradients(pieces, error));

        VectorBatch gradients = sampler.gradients(pieces, coefficients);
        for (unsigned int d = 0; d < 2; ++d)
          gradients[d] -= solution.problem.exact_gradient[d].values(points);
        return squared_norms(points, rule, error, gradients);
      }

    private:
      const Solution        &solution;
      const Rule             rule;
      const Sampler          sampler;
      std::optional<Sampler> projection;
    };
  } // namespace

  Norms
  exact_errors(const Solution &solution)
  {
    const LocalMesh      &mesh   = solution.mesh;
    const unsigned int    degree = solution.method.piece_degree;
    const ErrorIntegrator rich(solution, rich_exactness(degree));
    if (!mesh.has_small_cells())
      return total(mesh.evaluate(2, std::cref(rich)), mesh.communicator);

    // A lean rule is exact for the error's leading term. Cells that hold much
    // of the error, as at a corner, get the rich rule after all.
    const ErrorIntegrator lean(
      solution,
      2 * degree + (solution.problem.exact_gradient[0].is_given() ? 2 : 4));
    Eigen::ArrayXXd squares = mesh.evaluate(2, [&](const CellBatch &cells) {
      return cells.are_large ? rich(cells) : lean(cells);
    });
    const double threshold = 1e-3 * mesh.communicator.sum(squares.row(1).sum());
    mesh.for_each_batch([&](const CellBatch &cells) {
      std::optional<Batch> better;
      for (Index lane = 0; lane < cells.n_filled; ++lane)
        if (auto own = squares.col(cells.numbers[lane]);
            own[1] > threshold && !cells.are_large)
          {
            if (!better)
              better = rich(cells);
            own = better->col(lane);
          }
    });
    return total(squares, mesh.communicator);
  }

  std::optional<Norms>
  interpolant_errors(const Solution &solution)
  {
    if (solution.mesh.communicator.any(!solution.mesh.curves.empty()))
      return std::nullopt;
    const Rule    rule = triangle_rule(2 * solution.method.piece_degree);
    const Sampler sampler(solution.method, rule.points);

    const Norms norms =
      total(solution.mesh.evaluate(
              2,
              [&](const CellBatch &cells) {
                const Pieces pieces     = solution.method.pieces(cells);
                const Batch  difference = solution.method.interpolant(cells) -
                                         solution.coefficients[cells];
                return squared_norms({cells, pieces, sampler.points},
                                     rule,
                                     sampler.values(difference),
                                     sampler.gradients(pieces, difference));
              }),
            solution.mesh.communicator);
    return std::isfinite(norms.l2 + norms.h1) ? std::optional(norms) :
                                                std::nullopt;
  }
} // namespace HctVem
