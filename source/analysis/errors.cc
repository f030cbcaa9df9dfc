#include "analysis/errors.h"

#include "method/integration.h"

namespace HctVem
{
  namespace
  {
    /// Each cell's squared L2 norm and H1 seminorm, as two rows.
    Batch
    squared_norms(const CellBatch   &cells,
                  const Rule        &rule,
                  const Batch       &values,
                  const VectorBatch &gradients)
    {
      Batch squares(2, n_lanes);
      squares.row(0) =
        cells.map.area * weighted_sum(rule.weights, values.square());
      squares.row(1) = cells.map.area * weighted_sum(rule.weights,
                                                     gradients[0].square() +
                                                       gradients[1].square());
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
      ErrorIntegrator(const Solved &solved, const unsigned int exactness)
        : solved(solved)
        , rule(solved.method.basis().rule(exactness))
        , sampler(solved.method.basis(), rule.points)
      {
        if (!solved.problem.exact_gradient[0].is_given())
          projection.emplace(
            PiecewiseBasis::projection(solved.method.basis().pieces, exactness),
            rule.points);
      }

      Batch
      operator()(const CellBatch &cells) const
      {
        const auto  coefficients = solved.solution.coefficients[cells];
        const Batch error =
          sampler.values(coefficients) -
          solved.problem.exact_solution.values(cells, sampler.points);
        if (projection)
          return squared_norms(
            cells, rule, error, projection->gradients(cells, error));

        VectorBatch gradients = sampler.gradients(cells, coefficients);
        for (unsigned int d = 0; d < 2; ++d)
          gradients[d] -=
            solved.problem.exact_gradient[d].values(cells, sampler.points);
        return squared_norms(cells, rule, error, gradients);
      }

    private:
      const Solved          &solved;
      const Rule             rule;
      const Sampler          sampler;
      std::optional<Sampler> projection;
    };
  } // namespace

  Norms
  exact_errors(const Solved &solved)
  {
    const LocalMesh      &mesh   = solved.mesh;
    const unsigned int    degree = solved.method.basis().degree;
    const ErrorIntegrator rich(solved, rich_exactness(degree));
    if (is_coarse(mesh.whole_size))
      return total(mesh.evaluate(2, std::cref(rich)), mesh.communicator);

    // A lean rule is exact for the error's leading term. Cells that hold much
    // of the error, as at a corner, get the rich rule after all.
    const ErrorIntegrator lean(
      solved,
      2 * degree + (solved.problem.exact_gradient[0].is_given() ? 2 : 4));
    Eigen::ArrayXXd squares = mesh.evaluate(2, std::cref(lean));
    const double threshold = 1e-3 * mesh.communicator.sum(squares.row(1).sum());
    mesh.for_each_batch([&](const CellBatch &cells) {
      auto own =
        squares.middleCols(static_cast<Index>(cells.first), cells.n_filled);
      if (own.row(1).maxCoeff() <= threshold)
        return;
      const Batch better = rich(cells);
      for (Index lane = 0; lane < cells.n_filled; ++lane)
        if (own(1, lane) > threshold)
          own.col(lane) = better.col(lane);
    });
    return total(squares, mesh.communicator);
  }

  std::optional<Norms>
  interpolant_errors(const Solved &solved)
  {
    const PiecewiseBasis &basis = solved.method.basis();
    const Rule            rule  = basis.rule(2 * basis.degree);
    const Sampler         sampler(basis, rule.points);

    const Norms norms =
      total(solved.mesh.evaluate(
              2,
              [&](const CellBatch &cells) {
                const Batch difference = solved.method.interpolant(cells) -
                                         solved.solution.coefficients[cells];
                return squared_norms(cells,
                                     rule,
                                     sampler.values(difference),
                                     sampler.gradients(cells, difference));
              }),
            solved.mesh.communicator);
    return std::isfinite(norms.l2 + norms.h1) ? std::optional(norms) :
                                                std::nullopt;
  }
} // namespace HctVem
