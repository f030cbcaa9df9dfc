#include "postprocess/values.h"

namespace HctVem
{
  Deferred<Quantity>
  integral(CellPass &pass)
  {
    const Solution &solution = pass.solution;
    const auto      n        = static_cast<Index>(solution.components.size());
    return pass.sums(
      n, [&solution, n](const CellBatch &cells, const Pieces &pieces) {
        Batch result(n, n_lanes);
        for (Index c = 0; c < n; ++c)
          result.row(c) = solution.method.integral(
            pieces, solution.components[c].coefficients[cells]);
        return result;
      });
  }

  Deferred<Quantity>
  source_integral(CellPass &pass)
  {
    const Solution &solution = pass.solution;
    const auto      n        = static_cast<Index>(solution.components.size());
    const auto      sums =
      pass.sums(n, [&solution, n](const CellBatch &cells, const Pieces &) {
        Batch result(n, n_lanes);
        for (const ComponentData &data : solution.problem.components)
          result.row(data.index) = solution.method.integrate(
            Term::source,
            [&](const CellPoints &points) {
              return data.source.values(points);
            },
            cells);
        return result;
      });
    return [&solution, sums] {
      Quantity total = sums();
      for (const ComponentData &data : solution.problem.components)
        for (const PointTerm &term : data.points)
          total[data.index] += term.groups.empty() ? term.at().value : 0;
      return total;
    };
  }

  std::vector<Quantity>
  probe_values(const Solution                               &solution,
               const std::vector<Position>                  &probes,
               const std::vector<std::vector<unsigned int>> &cells)
  {
    std::vector<Quantity> result(probes.size());
    for (const Solution::Component &component : solution.components)
      {
        std::vector<double> values(probes.size());
        for (std::size_t p = 0; p < probes.size(); ++p)
          for (const unsigned int cell : cells[p])
            if (const unsigned int own = solution.mesh.own_cell(cell);
                own != none)
              {
                const auto [batch, lane] = solution.mesh.batch_with(own);
                values[p] += solution.method.values_at(
                               probes[p],
                               batch,
                               lane,
                               component.coefficients[batch])[lane] /
                             static_cast<double>(cells[p].size());
              }
        values = solution.mesh.communicator.sum(values);
        for (std::size_t p = 0; p < probes.size(); ++p)
          result[p].push_back(values[p]);
      }
    return result;
  }
} // namespace HctVem
