#include "system/discrete_problem.h"

namespace HctVem
{
  DiscreteProblem::DiscreteProblem(const LocalMesh &mesh,
                                   const Problem   &problem,
                                   const Method    &method)
    : mesh(mesh)
    , problem(problem)
    , method(method)
    , layout(
        std::make_shared<DofLayout>(mesh, method.unknowns, *problem.equation))
    , skeleton(layout->skeleton)
    , n_interior(skeleton.n_components * method.unknowns.n_interior())
    , components(make_components())
    , supports(std::make_shared<Supports>(*layout, method.unknowns, problem))
  {
  }

  void
  DiscreteProblem::add_boundary_terms(CellSystem      &system,
                                      const CellBatch &cells,
                                      const Batch     &unknowns_of_u,
                                      const double     load) const
  {
    for (const Component &component : components)
      {
        component.natural_conditions.add_to(system, cells, unknowns_of_u, load);
        component.point_terms.add_to(system, cells, unknowns_of_u, load);
      }
  }

  std::vector<DiscreteProblem::Component>
  DiscreteProblem::make_components() const
  {
    std::vector<Component> all;
    all.reserve(problem.components.size());
    for (const ComponentData &data : problem.components)
      all.push_back({data,

                     {*layout, method.unknowns, data},
                     {skeleton, data, method}});
    return all;
  }

  Solution
  DiscreteProblem::solution_from(const OnCells &unknowns) const
  {
    Solution solution(mesh, problem, method);
    solution.layout = layout;
    const auto size = [&](const Split &split) {
      return method.n_coefficients(split);
    };
    for (Solution::Component &component : solution.components)
      component.coefficients = {mesh, size};
    if (problem.equation->has_dilatation())
      solution.projected.emplace(mesh, size);

    mesh.for_each_batch([&](const CellBatch &cells) {
      Batch       all = unknowns(cells);
      const Index m = skeleton.n_components, n = all.rows() / m;
      if (m > 1)
        all = Batch(all(Eigen::ArrayXi::LinSpaced(m * n, 0, m * n - 1)
                          .reshaped(m, n)
                          .transpose()
                          .reshaped(),
                        Eigen::indexing::all));
      const Batch expanded = method.expand(cells, all);
      const Index length   = expanded.rows() / m;
      for (Index c = 0; c < m; ++c)
        solution.components[c].coefficients[cells] =
          expanded.middleRows(c * length, length);
      if (solution.projected)
        (*solution.projected)[cells] =
          method.project_dilatation(cells, expanded);
    });
    return solution;
  }

  std::vector<double>
  DiscreteProblem::point_inflows(const Component         &component,
                                 const OnCells           &unknowns,
                                 const DistributedVector &reactions) const
  {
    const ComponentData &data = component.data;
    if (data.points.empty())
      return {};

    std::vector<double> inflows(data.points.size());
    for (const Restraint &restraint : supports->restraints)
      if (restraint.kind == Restraint::fixed_point &&
          restraint.owner[0] == data.index)
        inflows[restraint.owner[1]] += restraint.share.dot(
          point_of(reactions, restraint.first, skeleton.n_components));

    for (const PointTerms::Part &part : component.point_terms.parts)
      {
        const auto [cells, lane] = mesh.batch_with(part.cell);
        const double u =
          component.point_terms.value_in(part, unknowns(cells), lane);
        const auto [value, alpha] = data.points[part.term].at(u);
        inflows[part.term] += part.share * (value - alpha * u);
      }
    return mesh.communicator.sum(inflows);
  }

  void
  DiscreteProblem::complete(Solution                                 &solution,
                            const OnCells                            &unknowns,
                            const DistributedVector                  &values,
                            const std::shared_ptr<DistributedVector> &reactions,
                            const Constraints &constraints) const
  {
    DistributedVector unbalanced = *reactions;
    constraints.set_zero(unbalanced);
    reactions->update_ghost_values();
    solution.reactions = reactions;
    solution.supports  = supports;
    for (const Component &component : components)
      {
        const unsigned int   c   = component.data.index;
        Solution::Component &own = solution.components[c];
        for (unsigned int i = c; i < unbalanced.locally_owned_size();
             i += skeleton.n_components)
          own.imbalance += unbalanced.local_element(i);
        own.imbalance     = mesh.communicator.sum(own.imbalance);
        own.point_inflows = point_inflows(component, unknowns, *reactions);
        own.traces        = layout->traces.entries_of(values, c);
      }
  }
} // namespace HctVem
