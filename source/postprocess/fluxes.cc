#include "postprocess/fluxes.h"

#include "postprocess/sampler.h"
#include "solver/skeleton.h"
#include "system/boundary.h"

namespace HctVem
{
  namespace
  {
    /// K grad u_h . n on each Dirichlet or periodic face, tested with the shape
    /// functions of its two ends and with 1, [test function][face].
    Eigen::Array3Xd
    direct_fluxes(const Solution &solution)
    {
      const Unknowns &unknowns = solution.method.unknowns;
      const LineRule  rule     = line_rule(unknowns.degree() + 2);
      const Matrix    shapes   = rule.weights.asDiagonal() *
                            lagrange_values(unknowns.edge_nodes, rule.points);
      std::vector<Sampler> samplers;
      for (unsigned int side = 0; side < 3; ++side)
        samplers.emplace_back(solution.method, on_side(side, rule.points));

      Eigen::Array3Xd fluxes = Eigen::Array3Xd::Zero(3, solution.traces.cols());
      for (Index f = 0; f < fluxes.cols(); ++f)
        if (const Face &face = solution.mesh.faces[f];
            solution.problem.conditions[face.label].is_dirichlet ||
            solution.problem.conditions[face.label].is_periodic)
          {
            const auto [cells, lane] = solution.mesh.batch_with(face.cell);
            const Pieces pieces      = solution.method.pieces(cells);
            const auto [piece, side] = pieces.split.outer_sides[face.side];
            const CellPoints points(cells, pieces, samplers[side].points);

            // K may vanish or be undefined on the boundary itself.
            TensorBatch diffusion;
            for (unsigned int c = 0; c < 3; ++c)
              diffusion[c] =
                solution.problem.diffusion[c].unchecked_values(points);

            const VectorBatch flux =
              diffusion *
              samplers[side].gradients(pieces, solution.coefficients[cells]);
            const Index           n = shapes.rows();
            const Eigen::VectorXd values =
              pieces
                .outflow({piece, side},
                         {{flux[0].middleRows(piece * n, n),
                           flux[1].middleRows(piece * n, n)}},
                         points.points)
                .col(lane);
            if (values.allFinite())
              fluxes.col(f) << shapes.col(0).dot(values),
                shapes.col(unknowns.degree()).dot(values),
                rule.weights.dot(values);
          }
      return fluxes;
    }

    /// What the gradient says, averaged with the other side, so that the two
    /// cancel.
    void
    add_periodic_fluxes(const Solution        &solution,
                        const Eigen::Array3Xd &direct,
                        std::vector<double>   &fluxes)
    {
      const auto &conditions = solution.problem.conditions;
      if (std::none_of(conditions.begin(),
                       conditions.end(),
                       std::mem_fn(&BoundaryCondition::is_periodic)))
        return;
      const Skeleton    edges(*solution.topology, 1);
      DistributedVector sums          = edges.make_vector();
      const auto        for_each_face = [&](const auto &action) {
        for (Index f = 0; f < direct.cols(); ++f)
          if (const Face &face = solution.mesh.faces[f];
              conditions[face.label].is_periodic)
            action(face,
                   direct(2, f),
                   sums.local_element(edges.on_side(face.cell, face.side, 0)));
      };
      for_each_face(
        [](const Face &, const double own, double &sum) { sum += own; });
      sum_shared(sums);
      for_each_face([&](const Face &face, const double own, const double sum) {
        fluxes[face.label] += own - sum / 2;
      });
    }

    /// Whether the data make u constant on each part, so that all fluxes vanish
    /// exactly.
    bool
    is_at_rest(const Solution &solution, const NaturalConditions &natural)
    {
      if (!solution.problem.source.equals(0) ||
          !solution.problem.reaction.equals(0) ||
          !solution.problem.points.empty())
        return false;

      // The extremes of the values of u that the faces ask for.
      const LocalMesh    &mesh = solution.mesh;
      std::vector<double> highest(mesh.n_parts, -HUGE_VAL),
        negated_lowest = highest;
      bool has_flow    = false;
      for (std::size_t f = 0; f < mesh.faces.size(); ++f)
        {
          const Face     &face   = mesh.faces[f];
          Eigen::VectorXd levels = solution.traces.col(static_cast<Index>(f));
          if (const BoundaryCondition &condition =
                solution.problem.conditions[face.label];
              !condition.is_dirichlet)
            {
              const auto system = natural.face_system(face);
              if (system.load.isZero(0) && system.matrix.isZero(0))
                continue;
              levels = system.load.cwiseQuotient(system.matrix.rowwise().sum());
              has_flow |= !levels.allFinite();
            }
          const unsigned int part = mesh.cells[face.cell].part;
          highest[part]           = std::max(highest[part], levels.maxCoeff());
          negated_lowest[part] =
            std::max(negated_lowest[part], -levels.minCoeff());
        }

      highest        = mesh.communicator.max(highest);
      negated_lowest = mesh.communicator.max(negated_lowest);
      for (unsigned int part = 0; part < highest.size(); ++part)
        has_flow |= highest[part] + negated_lowest[part] >
                    1e-14 * std::abs(highest[part]);
      return !mesh.communicator.any(has_flow);
    }

    Fluxes
    find_fluxes(const Solution &solution, const double source_magnitude)
    {
      const LocalMesh &mesh = solution.mesh;

      const Index degree = solution.method.unknowns.degree();

      const NaturalConditions natural(solution.method.unknowns,
                                      solution.problem);
      std::vector<double>     fluxes(mesh.boundaries.sets.size());
      if (is_at_rest(solution, natural))
        return {fluxes, 0, 0};

      // Two Dirichlet faces share the reaction of their common vertex. Each
      // gets what the gradient says, and the rest goes by length.
      const Eigen::Array3Xd direct = direct_fluxes(solution);
      const Skeleton        vertices(*solution.topology, 0);
      DistributedVector     claimed = vertices.make_vector(),
                        lengths     = vertices.make_vector();
      for (Index f = 0; f < direct.cols(); ++f)
        if (const Face &face = mesh.faces[f];
            solution.problem.conditions[face.label].is_dirichlet)
          for (Index end = 0; end < 2; ++end)
            {
              const unsigned int vertex = vertices.indices_on(face)[end];
              claimed.local_element(vertex) += direct(end, f);
              lengths.local_element(vertex) +=
                face.share() * face.edge.chord.length();
            }
      sum_shared(claimed);
      sum_shared(lengths);

      add_periodic_fluxes(solution, direct, fluxes);

      double magnitude = 0, rounding = 0;
      for (Index f = 0; f < direct.cols(); ++f)
        {
          const Face &face = mesh.faces[f];
          double      flux = 0;
          if (const BoundaryCondition &condition =
                solution.problem.conditions[face.label];
              !condition.is_dirichlet)
            {
              const auto system = natural.face_system(face);
              flux =
                (system.load - system.matrix * solution.traces.col(f)).sum();
              rounding += std::numeric_limits<double>::epsilon() *
                          system.load.lpNorm<1>();
            }
          else
            {
              flux = face.share() *
                     solution.reactions.col(f).segment(1, degree - 1).sum();
              for (Index end = 0; end < 2; ++end)
                {
                  const unsigned int vertex = vertices.indices_on(face)[end];
                  const double rest = solution.reactions(end * degree, f) -
                                      claimed.local_element(vertex);
                  flux += direct(end, f) + rest * face.share() *
                                             face.edge.chord.length() /
                                             lengths.local_element(vertex);
                }
            }
          fluxes[face.label] += flux;
          magnitude += std::abs(flux);
        }

      const Communicator &communicator = mesh.communicator;
      const double        open =
        std::abs(solution.imbalance) + communicator.sum(rounding);
      magnitude = communicator.sum(magnitude) + source_magnitude;
      for (const double inflow : solution.point_inflows)
        magnitude += std::abs(inflow);
      return {communicator.sum(fluxes),
              magnitude == 0 ? 0 : open / magnitude,
              magnitude};
    }
  } // namespace

  Deferred<Fluxes>
  compute_fluxes(CellPass &pass)
  {
    // The integral of |f|, roughly.
    const Solution &solution = pass.solution;
    const Rule      rule     = triangle_rule(2);
    const auto      sums =
      pass.sums(1,
                [&solution, rule, reference = barycentric(rule.points)](
                  const CellBatch &cells, const Pieces &) -> Batch {
                  const CellPoints points(cells, cells.triangles, reference);
                  return points.integral(
                    rule.weights, solution.problem.source.values(points).abs());
                });
    return [&solution, sums] { return find_fluxes(solution, sums()[0]); };
  }

  std::vector<std::pair<std::string, double>>
  sum_by_group(const std::vector<double> &by_label, const Solution &solution)
  {
    const Labels                  &labels  = solution.mesh.boundaries;
    const Problem                 &problem = solution.problem;
    std::map<unsigned int, double> sums;
    for (std::size_t label = 0; label < by_label.size(); ++label)
      if (!labels.is_inner(label) || problem.conditions[label].value)
        for (const unsigned int group : labels.sets[label].empty() ?
                                          std::vector{none} :
                                          labels.sets[label])
          sums[group] += by_label[label];

    std::map<std::string, unsigned int> uses;
    for (const Group &group : labels.groups)
      ++uses[group.title()];

    std::vector<std::pair<std::string, double>> fluxes;
    for (const auto &[index, sum] : sums)
      if (index == none)
        fluxes.emplace_back("(no group)", sum);
      else if (const Group &group = labels.groups[index];
               uses[group.title()] > 1)
        fluxes.emplace_back(concatenate(group.title(), " (", group.number, ")"),
                            sum);
      else
        fluxes.emplace_back(group.title(), sum);

    std::map<std::string, double> at_points;
    for (std::size_t p = 0; p < problem.points.size(); ++p)
      for (const std::string &title : problem.points[p].groups)
        at_points[title] += solution.point_inflows[p];
    fluxes.insert(fluxes.end(), at_points.begin(), at_points.end());
    return fluxes;
  }

  std::optional<Note>
  find_flow_through_points(const Fluxes &fluxes, const Solution &solution)
  {
    for (std::size_t p = 0; p < solution.point_inflows.size(); ++p)
      if (const PointTerm &term = solution.problem.points[p];
          (term.is_dirichlet || term.alpha != 0) &&
          std::abs(solution.point_inflows[p]) >
            std::max(1e-6, 10 * fluxes.uncertainty) * fluxes.magnitude)
        return Note{
          "fixed point",
          concatenate("Something flows through the condition at the point ",
                      term.position,
                      ". A point has no size, so this flow depends on the "
                      "mesh, and slowly vanishes with refinement. Mesh a small "
                      "hole, or use Problem/Point sources.")};
    return std::nullopt;
  }
} // namespace HctVem
