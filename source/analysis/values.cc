#include "analysis/values.h"

namespace HctVem
{
  double
  integral(const Solved &solved)
  {
    const Matrix means = solved.method.basis().means();
    const auto   by_cell =
      solved.mesh.evaluate(1, [&](const CellBatch &cells) -> Batch {
        return apply(means, solved.solution.coefficients[cells]) *
               cells.map.area;
      });
    return solved.mesh.communicator.sum(by_cell.sum());
  }

  std::vector<double>
  probe_values(const Solved                             &solved,
               const std::vector<std::vector<Location>> &probes)
  {
    const std::vector<unsigned int> &numbers = solved.mesh.numbers;
    std::vector<double>              values(probes.size());
    for (std::size_t p = 0; p < probes.size(); ++p)
      for (const Location &location : probes[p])
        if (const auto own =
              std::lower_bound(numbers.begin(), numbers.end(), location.cell);
            own != numbers.end() && *own == location.cell)
          {
            const Eigen::VectorXd coefficients =
              solved.solution.coefficients.of_cell(own - numbers.begin());
            values[p] += solved.method.basis()
                           .values({location.position})
                           .row(0)
                           .dot(coefficients) /
                         static_cast<double>(probes[p].size());
          }
    return solved.mesh.communicator.sum(values);
  }
} // namespace HctVem
