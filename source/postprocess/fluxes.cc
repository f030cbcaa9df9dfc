#include "postprocess/fluxes.h"

#include "system/boundary.h"
#include "system/supports.h"

namespace HctVem
{
  namespace
  {
    /// F . n on each face with a support or a periodic partner, tested with its
    /// Traces, [function][component]. These add up to 1.
    std::vector<Eigen::MatrixX3d>
    direct_fluxes(const Solution &solution)
    {
      const LocalMesh &mesh   = solution.mesh;
      const Traces    &traces = solution.layout->traces;
      const Rule       rule =
        simplex_rule(mesh.dim - 1, 2 * solution.method.unknowns.degree() + 3);
      const Matrix table =
        rule.weights.asDiagonal() * traces.tabulate(rule.points);
      std::vector<Sampler> samplers;
      for (unsigned int side = 0; side <= mesh.dim; ++side)
        samplers.emplace_back(solution.method,
                              on_side(mesh.dim, side, rule.points));

      const auto first_side = [&](const Face &face) {
        const Split &split = solution.method.split_for(mesh.split(face.cell));
        return &split.outer_sides[split.faces[face.side].first_side];
      };

      const std::vector<ComponentData> &components =
        solution.problem.components;

      // The faces by batch, and by the side that they are of their pieces.
      std::map<std::pair<std::size_t, unsigned int>, std::vector<std::size_t>>
        groups;
      for (std::size_t f = 0; f < mesh.faces.size(); ++f)
        if (const Face &face = mesh.faces[f];
            std::any_of(components.begin(),
                        components.end(),
                        [&](const ComponentData &data) {
                          const BoundaryCondition &condition =
                            data.conditions[face.label];
                          return condition.is_dirichlet ||
                                 condition.is_sliding || condition.is_periodic;
                        }))
          groups[{mesh.batch_index(face.cell), first_side(face)->side}]
            .push_back(f);

      std::vector<Eigen::MatrixX3d> fluxes(mesh.faces.size());
      for (const auto &[key, faces] : groups)
        {
          const CellBatch    cells   = mesh.batch(key.first);
          const Pieces      &pieces  = solution.method.pieces(cells);
          const Sampler     &sampler = samplers[key.second];
          const SolvedPoints points(solution, cells, sampler);

          const Equation    &equation = *solution.problem.equation;
          ByComponent<Batch> outflows;
          for (const VectorBatch &row :
               equation
                 .respond(
                   points, equation.unchecked_material(points), points.state)
                 .flux)
            outflows.push_back(pieces.outflow(key.second, row, points.points));

          const Index n = table.rows();
          for (const std::size_t f : faces)
            {
              const Face      &face = mesh.faces[f];
              Eigen::MatrixX3d values =
                Eigen::MatrixX3d::Zero(face.n_pieces() * n, 3);
              for (std::size_t c = 0; c < outflows.size(); ++c)
                for (std::size_t p = 0; p < face.n_pieces(); ++p)
                  values.col(c).segment(p * n, n) =
                    outflows[c]
                      .col(mesh.lane_of(face.cell))
                      .segment(first_side(face)[p].piece * n, n);
              if (!values.allFinite())
                values.setZero();
              fluxes[f] = traces.shapes(f, table).transpose().lazyProduct(
                circumferences(face, rule.points).asDiagonal() * values);
            }
        }
      return fluxes;
    }

    /// What the gradient says, averaged with the other side, so that the two
    /// cancel. The @p fluxes are [component][face].
    void
    add_periodic_fluxes(const Solution                      &solution,
                        const std::vector<Eigen::MatrixX3d> &direct,
                        Eigen::Matrix3Xd                    &fluxes)
    {
      const auto &conditions = solution.problem.components[0].conditions;
      if (std::none_of(conditions.begin(),
                       conditions.end(),
                       std::mem_fn(&BoundaryCondition::is_periodic)))
        return;

      const LocalMesh &mesh     = solution.mesh;
      const auto       rotation = [&](const Face &face) -> Eigen::Matrix3d {
        return solution.components.size() > 1 ?
                       mesh.face_rotation(face.cell, face.side) :
                       Eigen::Matrix3d::Identity();
      };
      std::vector<Eigen::Vector3d> sums(mesh.faces.size());
      solution.layout->topology.sum_both_sides([&](const auto &action) {
        for (std::size_t f = 0; f < sums.size(); ++f)
          if (const Face &face = mesh.faces[f];
              conditions[face.label].is_periodic)
            {
              fluxes.col(f) = direct[f].colwise().sum();
              sums[f]       = rotation(face).transpose() * fluxes.col(f);
              action(face.cell, face.side, Topology::Values(sums[f].data(), 3));
            }
      });
      for (std::size_t f = 0; f < sums.size(); ++f)
        if (const Face &face = mesh.faces[f];
            conditions[face.label].is_periodic)
          fluxes.col(f) -= rotation(face) * sums[f] / 2;
    }

    /// Faces share the reactions at their common points. Each gets what the
    /// gradient says, and its Restraint::share of the rest.
    void
    add_reactions(const Solution                      &solution,
                  const std::vector<Eigen::MatrixX3d> &direct,
                  Eigen::Matrix3Xd                    &fluxes)
    {
      const Supports &supports = *solution.supports;
      const Skeleton &skeleton = solution.layout->skeleton;
      const Index     m        = skeleton.n_components;
      const auto      claim_of = [&](const Restraint &restraint) {
        return direct[restraint.owner[0]]
          .row(restraint.owner[1])
          .dot(supports.direction_on_face(restraint));
      };

      DistributedVector claimed = skeleton.make_vector();
      for (const Restraint &restraint : supports.restraints)
        if (restraint.is_of_face())
          set_point(claimed,
                    restraint.first,
                    m,
                    point_of(claimed, restraint.first, m) +
                      claim_of(restraint) * restraint.direction);
      sum_shared(claimed);

      for (const Restraint &restraint : supports.restraints)
        if (restraint.is_of_face())
          fluxes.col(restraint.owner[0]) +=
            supports.direction_on_face(restraint) *
            (claim_of(restraint) +
             restraint.share.dot(
               point_of(*solution.reactions, restraint.first, m) -
               point_of(claimed, restraint.first, m)));
    }

    /// Whether the data make the component constant on each part, so that all
    /// fluxes vanish exactly.
    bool
    is_at_rest(const Solution &solution, const Solution::Component &component)
    {
      if (!component.data.source.equals(0) ||
          !solution.problem.reaction.equals(0) ||
          !component.data.points.empty() || solution.problem.is_transient() ||
          component.data.any_condition(
            std::mem_fn(&BoundaryCondition::is_nonlinear)))
        return false;

      // The extremes of the values of u that the faces ask for.
      const LocalMesh    &mesh = solution.mesh;
      std::vector<double> highest(mesh.n_parts, -HUGE_VAL),
        negated_lowest      = highest;
      bool         has_flow = false;
      const Points points =
        NaturalConditions::rule_for(mesh.dim, solution.method.unknowns.degree())
          .points;
      for (std::size_t f = 0; f < mesh.faces.size(); ++f)
        {
          const Face     &face   = mesh.faces[f];
          Eigen::VectorXd levels = component.traces[f];
          if (const BoundaryCondition &condition =
                component.data.conditions[face.label];
              !condition.is_dirichlet)
            {
              if (!condition.value)
                continue;
              levels = values_on(*condition.value, face, points);
              const Eigen::VectorXd alpha =
                condition.alpha ? values_on(*condition.alpha, face, points) :
                                  Eigen::VectorXd(0 * levels);
              if (levels.isZero(0) && alpha.isZero(0))
                continue;
              levels = levels.cwiseQuotient(alpha);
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

    /// Those of Neumann's and Robin's conditions. The result is their
    /// round-off.
    double
    add_natural_fluxes(const Solution            &solution,
                       const Solution::Component &component,
                       Eigen::Matrix3Xd          &fluxes)
    {
      const NaturalConditions natural(
        *solution.layout, solution.method.unknowns, component.data);
      double rounding = 0;
      for (std::size_t f = 0; f < solution.mesh.faces.size(); ++f)
        if (const BoundaryCondition &condition =
              component.data.conditions[solution.mesh.faces[f].label];
            condition.is_natural())
          {
            const auto system = natural.face_system(f, component.traces[f]);
            fluxes(component.data.index, f) +=
              (system.load - system.matrix * component.traces[f]).sum();
            rounding +=
              std::numeric_limits<double>::epsilon() * system.load.lpNorm<1>();
          }
      return rounding;
    }

    Fluxes
    find_fluxes(const Solution &solution, const double source_magnitude)
    {
      const LocalMesh  &mesh     = solution.mesh;
      const std::size_t m        = solution.components.size(),
                        n_labels = mesh.boundaries.sets.size();
      Fluxes result{std::vector(n_labels, Quantity(m)),
                    0,
                    source_magnitude + 1e-4 * solution.drive};
      if (solution.problem.equation->is_diffusion() &&
          is_at_rest(solution, solution.components[0]))
        return result;

      const std::vector<Eigen::MatrixX3d> direct = direct_fluxes(solution);
      Eigen::Matrix3Xd fluxes = Eigen::Matrix3Xd::Zero(3, mesh.faces.size());
      add_reactions(solution, direct, fluxes);
      for (const Solution::Component &component : solution.components)
        {
          result.uncertainty += std::abs(component.imbalance) +
                                mesh.communicator.sum(add_natural_fluxes(
                                  solution, component, fluxes));
          for (const double inflow : component.point_inflows)
            result.magnitude += std::abs(inflow);
        }
      result.magnitude += mesh.communicator.sum(fluxes.cwiseAbs().sum());
      result.uncertainty =
        result.magnitude == 0 ? 0 : result.uncertainty / result.magnitude;
      add_periodic_fluxes(solution, direct, fluxes);

      std::vector<double> sums(m * n_labels);
      for (std::size_t f = 0; f < mesh.faces.size(); ++f)
        if (mesh.boundaries.on_axis.count(mesh.faces[f].label) == 0)
          Eigen::VectorXd::Map(&sums[m * mesh.faces[f].label], m) +=
            fluxes.col(f).head(m);
      sums = mesh.communicator.sum(sums);
      for (std::size_t label = 0; label < n_labels; ++label)
        std::copy_n(&sums[m * label], m, result.by_label[label].begin());
      return result;
    }

    std::string
    describe_fixed_point(const PointTerm &term, const Solution &solution)
    {
      const std::string place = concatenate(
        "the condition ",
        term.is_on_line ? "on the curve at " : "at the point ",
        to_string(term.position, solution.mesh.dim),
        term.is_on_line ? ". A curve has no area" : ". A point has no size");
      if (solution.components.size() > 1)
        return "A force acts through " + place +
               ", so the body gives way there, the more the finer the mesh is. "
               "Support a small part of the boundary.";
      return concatenate("Something flows through ",
                         place,
                         ", so this flow depends on the mesh, and slowly "
                         "vanishes with refinement. ",
                         term.is_on_line ?
                           "Mesh a thin tube." :
                           "Mesh a small hole, or use Problem/Point sources.");
    }
  } // namespace

  Deferred<Fluxes>
  compute_fluxes(CellPass &pass)
  {
    // The integral of |f|, roughly.
    const Solution &solution = pass.solution;
    const Rule      rule     = simplex_rule(solution.mesh.dim, 2);
    const auto      sums     = pass.sums(
      1,
      [&solution, rule, sampler = Sampler(solution.method, rule.points)](
        const CellBatch &cells, const Pieces &) -> Batch {
        const auto magnitude = [&](const CellPoints &points) {
          Lanes sum = Lanes::Zero();
          for (const ComponentData &data : solution.problem.components)
            sum +=
              points.integral(rule.weights, data.source.values(points).abs());
          return sum;
        };
        return solution.components[0].data.source.any(&Field::is_nonlinear) ?
                          magnitude(SolvedPoints(solution, cells, sampler)) :
                          magnitude({cells, cells.coarse, sampler.points});
      });
    return [&solution, sums] { return find_fluxes(solution, sums()[0]); };
  }

  std::vector<std::pair<std::string, Quantity>>
  sum_by_group(const Fluxes &all, const Solution &solution)
  {
    const std::vector<Quantity>     &by_label = all.by_label;
    const Labels                    &labels   = solution.mesh.boundaries;
    std::map<unsigned int, Quantity> sums;
    std::map<std::string, Quantity>  at_points;
    for (const Solution::Component &component : solution.components)
      {
        const ComponentData &data = component.data;
        const auto           add  = [&](Quantity &sum, const double flux) {
          sum.resize(solution.components.size());
          sum[data.index] += flux;
        };
        for (std::size_t label = 0; label < by_label.size(); ++label)
          if (!labels.is_inner(label) || data.conditions[label].value)
            for (const unsigned int group : labels.sets[label].empty() ?
                                              std::vector{none} :
                                              labels.sets[label])
              add(sums[group], by_label[label][data.index]);
        for (std::size_t p = 0; p < data.points.size(); ++p)
          for (const std::string &title : data.points[p].groups)
            add(at_points[title], component.point_inflows[p]);
      }

    std::map<std::string, unsigned int> uses;
    for (const Group &group : labels.groups)
      ++uses[group.title()];

    std::vector<std::pair<std::string, Quantity>> fluxes;
    for (const auto &[index, sum] : sums)
      if (index == none)
        fluxes.emplace_back("(no group)", sum);
      else if (const Group &group = labels.groups[index];
               uses[group.title()] > 1)
        fluxes.emplace_back(concatenate(group.title(), " (", group.number, ")"),
                            sum);
      else
        fluxes.emplace_back(group.title(), sum);

    fluxes.insert(fluxes.end(), at_points.begin(), at_points.end());
    for (auto &[title, sum] : fluxes)
      if (!(all.uncertainty < Fluxes::useless_uncertainty))
        sum.clear();
    return fluxes;
  }

  std::optional<Note>
  find_flow_through_points(const Fluxes &fluxes, const Solution &solution)
  {
    for (const Solution::Component &component : solution.components)
      for (std::size_t p = 0; p < component.point_inflows.size(); ++p)
        if (const PointTerm &term = component.data.points[p];
            term.holds() &&
            std::abs(component.point_inflows[p]) >
              std::max(1e-6, 10 * fluxes.uncertainty) * fluxes.magnitude)
          return Note{"fixed point", describe_fixed_point(term, solution)};
    return std::nullopt;
  }
} // namespace HctVem
