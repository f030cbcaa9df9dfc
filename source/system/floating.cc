#include "system/floating.h"

#include "method/integration.h"
#include "system/boundary.h"

namespace HctVem
{
  FloatingParts::FloatingParts(const LocalMesh     &mesh,
                               const Problem       &problem,
                               const ComponentData &data,
                               const unsigned int   degree)
    : mesh(mesh)
  {
    // The shift anchors an eigenvalue problem.
    std::vector<double> anchors(mesh.n_parts, problem.n_eigenvalues);
    mesh.communicator.together([&] {
      const Rule rule = NaturalConditions::rule_for(mesh.dim, degree);
      for (const Face &face : mesh.faces)
        if (const BoundaryCondition &condition = data.conditions[face.label];
            condition.is_dirichlet ||
            (condition.alpha &&
             values_on(*condition.alpha, face, rule.points).cwiseAbs().sum() >
               0))
          anchors[mesh.cells[face.cell].part] = 1;
    });
    for (const PointTerm &term : data.points)
      if (const unsigned int cell = mesh.own_cell(term.cells[0]);
          cell != none && (term.is_dirichlet || term.alpha != 0))
        anchors[mesh.cells[cell].part] = 1;
    anchors = mesh.communicator.sum(anchors);

    if (!problem.reaction.equals(0) &&
        std::count(anchors.begin(), anchors.end(), 0) > 0)
      {
        const ByCellSize<Matrix> points(mesh, [&](const RuleChoice choice) {
          return barycentric(choice.rule(degree).points);
        });
        const auto               reactions = sum_by_part(
          mesh.evaluate(1,
                        [&](const CellBatch &cells) -> Batch {
                          return problem.reaction
                            .values({cells, cells.pieces(), points[cells]})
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

    std::vector<double> highest(mesh.n_parts);
    for (std::size_t c = 0; c < mesh.numbers.size(); ++c)
      highest[mesh.cells[c].part] = mesh.numbers[c];
    highest = mesh.communicator.max(highest);
    for (std::size_t c = 0; c < mesh.numbers.size(); ++c)
      if (const unsigned int part = mesh.cells[c].part;
          is_floating[part] && highest[part] == mesh.numbers[c])
        last_cells.push_back(c);

    check_balance(data, degree);
  }

  std::vector<double>
  FloatingParts::sum_by_part(const Eigen::ArrayXXd &values,
                             const Index            row) const
  {
    std::vector<double> sums(mesh.n_parts);
    for (Index c = 0; c < values.cols(); ++c)
      sums[mesh.cells[c].part] += values(row, c);
    return mesh.communicator.sum(sums);
  }

  void
  FloatingParts::check_balance(const ComponentData &data,
                               const unsigned int   degree) const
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
    const ByCellSize<std::array<Rule, 2>> rule_pairs(
      mesh, [&](const RuleChoice choice) {
        return std::array<Rule, 2>{
          {simplex_rule(mesh.dim, choice.exactness(degree) + 4),
           simplex_rule(mesh.dim, choice.exactness(degree) + 2)}};
      });
    const std::array<Rule, 2> on_faces{
      {simplex_rule(mesh.dim - 1, 2 * degree + 15),
       NaturalConditions::rule_for(mesh.dim, degree)}};

    Eigen::ArrayXXd totals = mesh.evaluate(n_rows, [&](const CellBatch &cells) {
      const Pieces &pieces      = cells.coarse;
      const auto   &rules       = rule_pairs[cells];
      const Matrix  fine_points = barycentric(rules[0].points),
                   rough_points = barycentric(rules[1].points);
      const CellPoints fine(cells, pieces, fine_points),
        rough(cells, pieces, rough_points);
      const Batch values    = data.source.values(fine);
      Batch       result    = Batch::Zero(n_rows, n_lanes);
      result.row(source)    = fine.integral(rules[0].weights, values);
      result.row(magnitude) = fine.integral(rules[0].weights, values.abs());
      result.row(uncertainty) =
        (result.row(source) -
         rough.integral(rules[1].weights, data.source.values(rough)))
          .abs();
      return result;
    });

    mesh.communicator.together([&] {
      for (const Face &face : mesh.faces)
        if (const FieldPointer &value = data.conditions[face.label].value)
          {
            const Eigen::ArrayXd fine =
              weighted_values(*value, face, on_faces[0]);
            totals.col(face.cell) += Eigen::Array4d(
              0,
              fine.sum(),
              fine.abs().sum(),
              std::abs(fine.sum() -
                       weighted_values(*value, face, on_faces[1]).sum()));
          }
    });

    for (const PointTerm &term : data.points)
      if (const unsigned int cell = mesh.own_cell(term.cells[0]); cell != none)
        totals.col(cell) +=
          Eigen::Array4d(term.value, 0, std::abs(term.value), 0);

    std::array<std::vector<double>, n_rows> sums;
    for (Index row = 0; row < n_rows; ++row)
      sums[row] = sum_by_part(totals, row);

    mesh.communicator.together([&] {
      for (const std::size_t cell : last_cells)
        {
          const unsigned int p = mesh.cells[cell].part;
          if (const double imbalance = sums[source][p] + sums[flux][p];
              std::abs(imbalance) >
              1e-6 * sums[magnitude][p] + 2 * sums[uncertainty][p])
            refuse(
              "the data do not balance",
              mesh.n_parts > 1 ?
                concatenate(
                  " on the part of the mesh that holds ",
                  to_string(mesh.polytope(cell).piece(0).centre(), mesh.dim)) :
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

  std::vector<double>
  FloatingParts::means(const Method      &method,
                       const CellVectors &coefficients) const
  {
    const Eigen::ArrayXXd totals =
      mesh.evaluate(2, [&](const CellBatch &cells) {
        Batch result(2, n_lanes);
        result << method.integral(method.pieces(cells), coefficients[cells]),
          method.measure(cells);
        return result;
      });
    std::vector<double>       result   = sum_by_part(totals, 0);
    const std::vector<double> measures = sum_by_part(totals, 1);
    for (std::size_t part = 0; part < result.size(); ++part)
      result[part] = is_floating[part] ? result[part] / measures[part] : 0;
    return result;
  }
} // namespace HctVem
