#include "analysis/fluxes.h"

#include "solver/boundary.h"
#include "solver/skeleton.h"

namespace HctVem
{
  namespace
  {
    /// K grad u_h . n on each Dirichlet face, tested with the shape functions
    /// of its two ends, [end][face].
    Eigen::Array2Xd
    direct_fluxes(const Solved &solved)
    {
      const Unknowns &unknowns = solved.method.unknowns;
      const LineRule  rule     = line_rule(unknowns.degree() + 2);
      const Table     shapes   = rule.weights.asDiagonal() *
                           lagrange_values(unknowns.edge_nodes, rule.points);
      std::vector<Sampler> samplers;
      for (unsigned int side = 0; side < 3; ++side)
        samplers.emplace_back(solved.method.basis(),
                              on_side(side, rule.points));

      Eigen::Array2Xd fluxes =
        Eigen::Array2Xd::Zero(2, solved.solution.traces.cols());
      for (Index f = 0; f < fluxes.cols(); ++f)
        if (const Face &face = solved.mesh.faces[f];
            solved.problem.conditions[face.label].is_dirichlet)
          {
            const CellBatch cell(solved.mesh.mesh, face.cell, 1);
            const Sampler  &sampler = samplers[face.side];
            const Batch     coefficients =
              solved.solution.coefficients.of_cell(face.cell).replicate(
                1, n_lanes);

            // K may vanish or be undefined on the boundary itself.
            TensorBatch diffusion;
            for (unsigned int c = 0; c < 3; ++c)
              diffusion[c] = solved.problem.diffusion[c].unchecked_values(
                cell, sampler.points);

            const VectorBatch flux =
              diffusion * sampler.gradients(cell, coefficients);
            const Position normal =
              face.segment.length() * face.segment.normal();
            const Eigen::VectorXd values =
              normal.x * flux[0].col(0) + normal.y * flux[1].col(0);
            if (values.allFinite())
              fluxes.col(f) << shapes.col(0).dot(values),
                shapes.col(unknowns.degree()).dot(values);
          }
      return fluxes;
    }
  } // namespace

  std::vector<double>
  fluxes_by_label(const Solved &solved)
  {
    const LocalMesh &mesh     = solved.mesh;
    const Solution  &solution = solved.solution;
    const Index      degree   = solved.method.unknowns.degree();

    // Two Dirichlet faces share the reaction of their common vertex. Each gets
    // what the gradient says, and the rest goes by length.
    const Eigen::Array2Xd direct = direct_fluxes(solved);
    const Skeleton        vertices(*solution.topology, 0);
    DistributedVector     claimed = vertices.make_vector(),
                      lengths     = vertices.make_vector();
    for (Index f = 0; f < direct.cols(); ++f)
      if (const Face &face = mesh.faces[f];
          solved.problem.conditions[face.label].is_dirichlet)
        for (Index end = 0; end < 2; ++end)
          {
            const unsigned int vertex = vertices.indices_on(face)[end];
            claimed.local_element(vertex) += direct(end, f);
            lengths.local_element(vertex) += face.segment.length();
          }
    sum_shared(claimed);
    sum_shared(lengths);

    const NaturalConditions natural(solved.method.unknowns, solved.problem);
    std::vector<double>     fluxes(mesh.mesh.boundaries.sets.size());
    for (Index f = 0; f < direct.cols(); ++f)
      {
        const Face              &face = mesh.faces[f];
        const BoundaryCondition &condition =
          solved.problem.conditions[face.label];
        if (!condition.is_dirichlet)
          {
            const auto system = natural.face_system(face.segment, condition);
            fluxes[face.label] +=
              (system.load - system.matrix * solution.traces.col(f)).sum();
            continue;
          }

        fluxes[face.label] +=
          solution.reactions.col(f).segment(1, degree - 1).sum();
        for (Index end = 0; end < 2; ++end)
          {
            const unsigned int vertex = vertices.indices_on(face)[end];
            const double       rest   = solution.reactions(end * degree, f) -
                                claimed.local_element(vertex);
            fluxes[face.label] +=
              direct(end, f) +
              rest * face.segment.length() / lengths.local_element(vertex);
          }
      }
    return mesh.communicator.sum(fluxes);
  }

  std::vector<std::pair<std::string, double>>
  fluxes_by_group(const Solved &solved)
  {
    const Labels             &labels   = solved.mesh.mesh.boundaries;
    const std::vector<double> by_label = fluxes_by_label(solved);

    std::map<unsigned int, double> sums;
    for (std::size_t label = 0; label < by_label.size(); ++label)
      for (const unsigned int group :
           labels.sets[label].empty() ? std::vector{none} : labels.sets[label])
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
    return fluxes;
  }
} // namespace HctVem
