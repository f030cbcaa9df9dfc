#include "postprocess/values.h"

namespace HctVem
{
  Deferred<double>
  integral(CellPass &pass)
  {
    const Solution &solution = pass.solution;
    const auto      sums =
      pass.sums(1, [&](const CellBatch &cells, const Pieces &pieces) -> Batch {
        return solution.method.integral(pieces, solution.coefficients[cells]);
      });
    return [sums] { return sums()[0]; };
  }

  Deferred<double>
  source_integral(CellPass &pass)
  {
    const Solution &solution = pass.solution;
    const auto      sums =
      pass.sums(1, [&](const CellBatch &cells, const Pieces &) -> Batch {
        return solution.method.integrate(
          Term::source,
          [&](const CellPoints &points) {
            return solution.problem.source.values(points);
          },
          cells);
      });
    double at_points = 0;
    for (const PointTerm &term : solution.problem.points)
      at_points += term.groups.empty() ? term.value : 0;
    return [=] { return sums()[0] + at_points; };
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
