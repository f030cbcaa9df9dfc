#include "postprocess/values.h"

#include "method/integration.h"
#include "postprocess/sampled_solution.h"
#include "system/boundary.h"

namespace HctVem
{
  namespace
  {
    Deferred<Quantity>
    integral_by_transport_rule(
      CellPass                                            &pass,
      const std::function<Batch(const SampledSolution &)> &integrand)
    {
      const Solution                            &solution = pass.solution;
      const ByCellSize<std::pair<Rule, Sampler>> tables(
        solution.mesh, [&](const RuleChoice choice) {
          const Rule rule = choice.rule(solution.method.unknowns.degree());
          return std::pair(rule, Sampler(solution.method, rule.points));
        });
      return pass.sums(
        1, [=, &solution](const CellBatch &cells, const Pieces &) -> Batch {
          const SampledSolution sampled(
            solution, cells, tables[cells].first, tables[cells].second);
          return sampled.integral(integrand(sampled));
        });
    }
  } // namespace

  double
  heat_capacity(const Solution &solution)
  {
    CellPass   pass(solution);
    const auto sum =
      integral_by_transport_rule(pass, std::mem_fn(&SampledSolution::density));
    pass.run();
    return sum()[0];
  }

  Deferred<double>
  transport_energy(CellPass &pass)
  {
    const auto in_cells =
      integral_by_transport_rule(pass, [](const SampledSolution &sampled) {
        const Batch &u   = sampled.u.values[0];
        Batch        sum = sampled.energy_density + sampled.c * u.square();
        if (sampled.convection.rows() > 0)
          sum += sampled.convection * u;
        return sum;
      });
    return [&solution = pass.solution, in_cells] {
      const LocalMesh &mesh   = solution.mesh;
      const Traces    &traces = solution.layout->traces;
      const Rule       rule   = NaturalConditions::rule_for(
        mesh.dim, solution.method.unknowns.degree());
      const Matrix               table     = traces.tabulate(rule.points);
      const Solution::Component &component = solution.components[0];
      double                     on_faces  = 0;
      for (std::size_t f = 0; f < mesh.faces.size(); ++f)
        if (const FieldPointer &alpha =
              component.data.conditions[mesh.faces[f].label].alpha)
          {
            const Eigen::VectorXd u =
              traces.shapes(f, table) * component.traces[f];
            on_faces +=
              weights_on(mesh.faces[f], rule)
                .cwiseProduct(u.cwiseAbs2())
                .dot(unchecked_values_on(
                  *alpha, mesh.faces[f], rule.points, {{{u.data()}}}));
          }

      double sum = in_cells()[0] + mesh.communicator.sum(on_faces);
      for (const PointTerm &term : component.data.points)
        if (term.alpha)
          {
            const double u =
              probe_values(solution, {term.position}, {term.cells})[0][0];
            sum += u * u *
                   unchecked_values_at(
                     *term.alpha, {term.position}, {}, {{{&u}}})[0];
          }
      return sum;
    };
  }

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
    // The rule is the one that the solve has used.
    const auto sums =
      !solution.problem.has_separate_load() ?
        integral_by_transport_rule(
          pass,
          [&](const SampledSolution &sampled) {
            return solution.components[0].data.source.values(sampled.points);
          }) :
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
