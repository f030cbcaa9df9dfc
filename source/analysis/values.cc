#include "analysis/values.h"

namespace HctVem
{
  double
  integral(const Solution &solution)
  {
    const auto by_cell =
      solution.mesh.evaluate(1, [&](const CellBatch &cells) -> Batch {
        return solution.method.integral(solution.method.pieces(cells),
                                        solution.coefficients[cells]);
      });
    return solution.mesh.communicator.sum(by_cell.sum());
  }

  double
  source_integral(const Solution &solution)
  {
    const auto source = [&](const CellPoints &points) {
      return solution.problem.source.values(points);
    };
    const auto by_cell =
      solution.mesh.evaluate(1, [&](const CellBatch &cells) -> Batch {
        return solution.method.integrate(Term::source, source, cells);
      });
    double sum = solution.mesh.communicator.sum(by_cell.sum());
    for (const PointTerm &term : solution.problem.points)
      sum += term.groups.empty() ? term.value : 0;
    return sum;
  }

  std::vector<double>
  probe_values(const Solution                               &solution,
               const std::vector<Position>                  &probes,
               const std::vector<std::vector<unsigned int>> &cells)
  {
    std::vector<double> values(probes.size());
    for (std::size_t p = 0; p < probes.size(); ++p)
      for (const unsigned int cell : cells[p])
        if (const unsigned int own = solution.mesh.own_cell(cell); own != none)
          {
            const auto [batch, lane] = solution.mesh.batch_with(own);
            values[p] +=
              solution.method.values_at(
                probes[p], batch, lane, solution.coefficients[batch])[lane] /
              static_cast<double>(cells[p].size());
          }
    return solution.mesh.communicator.sum(values);
  }
} // namespace HctVem
