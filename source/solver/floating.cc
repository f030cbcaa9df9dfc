#include "solver/floating.h"

#include "method/integration.h"

namespace HctVem
{
  FloatingParts::FloatingParts(const LocalMesh   &mesh,
                               const Problem     &problem,
                               const unsigned int degree)
    : mesh(mesh)
  {
    std::vector<double> anchors(mesh.mesh.n_parts);
    mesh.communicator.together([&] {
      const LineRule rule = line_rule(degree + 5);
      for (const Face &face : mesh.faces)
        if (const BoundaryCondition &condition = problem.conditions[face.label];
            condition.is_dirichlet ||
            (condition.alpha &&
             values_on(*condition.alpha, face.segment, rule.points)
                 .cwiseAbs()
                 .sum() > 0))
          anchors[mesh.mesh.cells[face.cell].part] = 1;
    });
    anchors = mesh.communicator.sum(anchors);

    if (!problem.reaction.equals(0) &&
        std::count(anchors.begin(), anchors.end(), 0) > 0)
      {
        const Matrix points = barycentric(
          composite_rule(split_parts(), data_exactness(degree, mesh.whole_size))
            .points);
        const auto reactions = sum_by_part(
          mesh.evaluate(1,
                        [&](const CellBatch &cells) -> Batch {
                          return problem.reaction.values(cells, points)
                            .abs()
                            .colwise()
                            .sum();
                        }),
          0);
        std::transform(anchors.begin(),
                       anchors.end(),
                       reactions.begin(),
                       anchors.begin(),
                       std::plus<>());
      }

    for (const double anchor : anchors)
      is_floating.push_back(anchor == 0);
    if (!any())
      return;

    std::vector<double> highest(mesh.mesh.n_parts);
    for (std::size_t c = 0; c < mesh.numbers.size(); ++c)
      highest[mesh.mesh.cells[c].part] = mesh.numbers[c];
    highest = mesh.communicator.max(highest);
    for (std::size_t c = 0; c < mesh.numbers.size(); ++c)
      if (const unsigned int part = mesh.mesh.cells[c].part;
          is_floating[part] && highest[part] == mesh.numbers[c])
        last_cells.push_back(c);

    check_balance(problem, degree);
  }

  std::vector<double>
  FloatingParts::sum_by_part(const Eigen::ArrayXXd &values,
                             const Index            row) const
  {
    std::vector<double> sums(mesh.mesh.n_parts);
    for (Index c = 0; c < values.cols(); ++c)
      sums[mesh.mesh.cells[c].part] += values(row, c);
    return mesh.communicator.sum(sums);
  }

  void
  FloatingParts::check_balance(const Problem     &problem,
                               const unsigned int degree) const
  {
    enum Row
    {
      source,
      flux,
      magnitude,
      uncertainty,
      n_rows
    };

    // The gap between two rules tells how much of an imbalance is quadrature's.
    const unsigned int exactness = data_exactness(degree, mesh.whole_size) + 4;
    const std::array<Rule, 2> rules{
      {triangle_rule(exactness), triangle_rule(exactness - 2)}};
    const std::array<Matrix, 2> points{
      {barycentric(rules[0].points), barycentric(rules[1].points)}};
    const std::array<LineRule, 2> lines{
      {line_rule(degree + 8), line_rule(degree + 5)}};

    Eigen::ArrayXXd totals = mesh.evaluate(n_rows, [&](const CellBatch &cells) {
      const auto terms = [&](const unsigned int r) -> Batch {
        return (problem.source.values(cells, points[r]).rowwise() *
                cells.map.area)
                 .colwise() *
               rules[r].weights.array();
      };
      const Batch fine      = terms(0);
      Batch       result    = Batch::Zero(n_rows, n_lanes);
      result.row(source)    = fine.colwise().sum();
      result.row(magnitude) = fine.abs().colwise().sum();
      result.row(uncertainty) =
        (result.row(source) - terms(1).colwise().sum()).abs();
      return result;
    });

    mesh.communicator.together([&] {
      for (const Face &face : mesh.faces)
        if (const FieldPointer &value = problem.conditions[face.label].value)
          {
            const auto terms = [&](const unsigned int r) -> Eigen::ArrayXd {
              return face.segment.length() *
                     lines[r].weights.cwiseProduct(
                       values_on(*value, face.segment, lines[r].points));
            };
            const Eigen::ArrayXd fine = terms(0);
            totals.col(face.cell) +=
              Eigen::Array4d(0,
                             fine.sum(),
                             fine.abs().sum(),
                             std::abs(fine.sum() - terms(1).sum()));
          }
    });

    std::array<std::vector<double>, n_rows> sums;
    for (Index row = 0; row < n_rows; ++row)
      sums[row] = sum_by_part(totals, row);

    mesh.communicator.together([&] {
      for (const std::size_t cell : last_cells)
        {
          const unsigned int p = mesh.mesh.cells[cell].part;
          if (const double imbalance = sums[source][p] + sums[flux][p];
              std::abs(imbalance) >
              1e-6 * sums[magnitude][p] + 2 * sums[uncertainty][p])
            refuse(
              "the data do not balance",
              mesh.mesh.n_parts > 1 ?
                concatenate(" on the part of the mesh that holds ",
                            mesh.mesh.triangle(cell).centre()) :
                "",
              ". With only Neumann conditions, the integrals of Source (",
              sums[source][p],
              ") and of the boundary flux (",
              sums[flux][p],
              ") must add up to zero, but the imbalance is ",
              imbalance,
              ". Correct the data, or add a Dirichlet or Robin condition.");
        }
    });
  }

  void
  FloatingParts::remove_means(const Method &method,
                              CellVectors  &coefficients) const
  {
    const Matrix          means = method.basis().means();
    const Eigen::ArrayXXd totals =
      mesh.evaluate(2, [&](const CellBatch &cells) {
        Batch result(2, n_lanes);
        result << apply(means, coefficients[cells]) * cells.map.area,
          cells.map.area;
        return result;
      });
    const std::vector<double> integrals = sum_by_part(totals, 0),
                              areas     = sum_by_part(totals, 1);
    const auto mean_on                  = [&](const Cell &cell) {
      return is_floating[cell.part] ? integrals[cell.part] / areas[cell.part] :
                                                       0;
    };

    const Matrix of_one = method.unknowns.of(PiecewiseBasis::polynomials(0));
    mesh.for_each_batch([&](const CellBatch &cells) {
      Batch shift(1, n_lanes);
      for (Index lane = 0; lane < n_lanes; ++lane)
        shift(0, lane) = mean_on(cells.cell(lane));
      coefficients[cells] -= method.expand(cells, apply(of_one, shift));
    });
  }
} // namespace HctVem
