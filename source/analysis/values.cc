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
    return solution.mesh.communicator.sum(by_cell.sum());
  }

  namespace
  {
    double
    value_at(const Solution   &solution,
             const std::size_t cell,
             const Position    point)
    {
      const auto [cells, lane] = solution.mesh.batch_with(cell);

      // Measured from a corner, the pieces keep their digits far from the
      // origin.
      Polygon        polygon = solution.mesh.polygon(cell);
      const Position origin = polygon[0], offset = point - origin;
      for (Position &corner : polygon.corners)
        corner = corner - origin;
      const auto triangles =
        solution.method.split_for(cells.split).triangles(polygon);
      const auto piece =
        std::max_element(triangles.begin(),
                         triangles.end(),
                         [&](const Triangle &a, const Triangle &b) {
                           return a.depth(offset) < b.depth(offset);
                         });

      const Matrix values = orthonormal_values(solution.method.piece_degree,
                                               {piece->to_reference(offset)});
      return apply(
        values,
        solution.coefficients[cells].middleRows(
          (piece - triangles.begin()) * values.cols(), values.cols()))(0, lane);
    }
  } // namespace

  std::vector<double>
  probe_values(const Solution                               &solution,
               const std::vector<Position>                  &probes,
               const std::vector<std::vector<unsigned int>> &cells)
  {
    const std::vector<unsigned int> &numbers = solution.mesh.numbers;
    std::vector<double>              values(probes.size());
    for (std::size_t p = 0; p < probes.size(); ++p)
      for (const unsigned int cell : cells[p])
        if (const auto own =
              std::lower_bound(numbers.begin(), numbers.end(), cell);
            own != numbers.end() && *own == cell)
          values[p] += value_at(solution, own - numbers.begin(), probes[p]) /
                       static_cast<double>(cells[p].size());
    return solution.mesh.communicator.sum(values);
  }
} // namespace HctVem
