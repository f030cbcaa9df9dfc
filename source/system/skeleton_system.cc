#include "system/skeleton_system.h"

#include <atomic>

namespace HctVem
{
  namespace
  {
    /// condense() does not pivot, which is safe unless a negative reaction
    /// makes a cell resonate.
    void
    check_pivots(CellSystem      &system,
                 const Lanes     &scale,
                 const Index      n_interior,
                 const CellBatch &cells)
    {
      for (Index i = 0; i < n_interior; ++i)
        for (Index lane = 0; lane < cells.n_filled; ++lane)
          if (!(std::abs(system(i, i)[lane]) > 1e-8 * scale[lane]))
            fail("Reaction is an eigenvalue of the cell near ",
                 cells.mesh.place_of(cells.number(lane)),
                 ". Refine the mesh.");
    }
  } // namespace

  SkeletonSystem::SkeletonSystem(const LocalMesh &mesh,
                                 const Problem   &problem,
                                 const Method    &method)
    : mesh(mesh)
    , problem(problem)
    , method(method)

    , layout(
        std::make_shared<DofLayout>(mesh, method.unknowns, *problem.equation))
    , skeleton(layout->skeleton)
    , matrix(skeleton)
    , n_interior(skeleton.n_components * method.unknowns.n_interior())
    , components(make_components())
    , supports(std::make_shared<Supports>(*layout, method.unknowns, problem))
    , free_motions(*layout, method.unknowns, problem, *supports)
    , load(skeleton.make_vector())
    , values(skeleton.make_vector())
    , couplings(mesh,
                [&](const Split &split) {
                  return (n_unknowns(split) - n_interior + 1) * n_interior;
                })
    , interior_energies(mesh.batches.size())
    , constraints(fix_values())
  {
    if (method.unknowns.degree() > 1)
      coarse.emplace(skeleton, method.unknowns);
  }

  std::vector<SkeletonSystem::Component>
  SkeletonSystem::make_components() const
  {
    std::vector<Component> all;
    all.reserve(problem.components.size());
    for (const ComponentData &data : problem.components)
      all.push_back({data,

                     {*layout, method.unknowns, data},
                     {skeleton, data, method}});
    return all;
  }

  Constraints
  SkeletonSystem::fix_values()
  {
    Constraints result = supports->apply(values);
    free_motions.pin(result);
    return result;
  }

  CellSystem
  SkeletonSystem::cell_system(const CellBatch &cells) const
  {
    CellSystem system = method.cell_system(cells);
    for (const Component &component : components)
      {
        component.natural_conditions.add_to(system, cells);
        component.point_terms.add_to(system, cells);
      }
    return system;
  }

  void
  SkeletonSystem::assemble(const Adjustment &adjust)
  {

    std::atomic<bool> found_negative = false;

    layout->topology.for_each_batch_exclusively([&](const CellBatch &cells) {
      CellSystem system = cell_system(cells);
      if (adjust)
        adjust(cells, system);
      Lanes scale = system(n_interior, n_interior).abs();
      for (Index i = n_interior; i < system.size && system.may_be_indefinite;
           ++i)
        scale =
          (system(i, i) != 0).select(scale.min(system(i, i).abs()), scale);
      const Batch coupling =
        condense(system.entries, system.n_rows(), n_interior);
      if (system.may_be_indefinite)
        {
          found_negative = true;
          check_pivots(system, scale, n_interior, cells);
        }

      couplings[cells] = coupling.topRows(couplings[cells].rows());
      interior_energies[static_cast<Index>(cells.index)] =
        -system(system.size, system.size).head(cells.n_filled).sum();
      if (coarse)
        coarse->add(cells, system.entries, n_interior);
      skeleton.turn_systems(cells, system.entries, n_interior);
      matrix.add(cells, system.entries, n_interior);

      std::vector<unsigned int> indices;
      for (Index lane = 0; lane < cells.n_filled; ++lane)
        {
          skeleton.get_indices(cells.number(lane), indices);
          Index unknown = n_interior;
          for (const unsigned int i : indices)
            {
              load.local_element(i) += system.load()(unknown, lane);
              for (Index c = 0; c < system.n_components; ++c)
                matrix.row_sums(i, c) +=
                  system.constant_response(c)(unknown, lane);
              ++unknown;
            }
        }
    });

    may_be_indefinite = mesh.communicator.any(found_negative);
    load.compress(dealii::VectorOperation::add);
    if (free_motions.any())
      free_motions.balance(load);
  }

  Batch
  SkeletonSystem::unknowns_on(const CellBatch &cells) const
  {

    const Batch on_boundary = skeleton.gather(cells, {&values, 1});
    Batch       all(n_interior + on_boundary.rows(), n_lanes);
    all.topRows(n_interior) =
      back_substitute(couplings[cells], n_interior, on_boundary);
    all.bottomRows(on_boundary.rows()) = on_boundary;
    return all;
  }

  Solution
  SkeletonSystem::solution_from(
    const std::function<Batch(const CellBatch &)> &unknowns) const
  {
    Solution solution(mesh, problem, method);
    solution.layout = layout;
    const auto size = [&](const Split &split) {
      return static_cast<Index>(method.split_for(split).pieces.size()) *
             method.n_coefficients();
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
  SkeletonSystem::point_inflows(const Component         &component,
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
        const PointTerm::Data term = data.points[part.term].at();
        const auto [cells, lane]   = mesh.batch_with(part.cell);
        inflows[part.term] +=
          part.share *
          (term.value -
           term.alpha * part.shapes.dot(
                          unknowns_on(cells)(Eigen::seqN(data.index,
                                                         part.shapes.size(),
                                                         skeleton.n_components),
                                             lane)
                            .matrix()));
      }
    return mesh.communicator.sum(inflows);
  }

  std::unique_ptr<LinearSolver>
  SkeletonSystem::linear_solver(const SolverOptions &options) const
  {
    Eigen::ArrayXXd ratios;
    if (problem.equation->has_dilatation())
      ratios = mesh.evaluate(1, [&](const CellBatch &cells) -> Batch {
        return problem.incompressibility(cells);
      });
    return std::make_unique<LinearSolver>(
      matrix,
      coarse_space(),
      constraints,
      may_be_indefinite,
      mesh.communicator.max(
        ratios.size() > 0 ? std::max(ratios.maxCoeff(), 0.) : 0),
      options);
  }

  Solution
  SkeletonSystem::solve(const SolverOptions &options)
  {
    const auto reactions =
      std::make_shared<DistributedVector>(skeleton.partitioner);
    double drive = 0;
    if (!problem.equation->is_diffusion())
      {
        if (values.l1_norm() > 0)
          matrix.vmult(*reactions, values);
        drive = reactions->l1_norm() + load.l1_norm();
      }

    const SolverReport report =
      linear_solver(options)->solve({&values, 1}, {&load, 1});
    matrix.vmult(*reactions, values);
    const double skeleton_energy = *reactions * values;
    *reactions -= load;
    DistributedVector unbalanced = *reactions;
    constraints.set_zero(unbalanced);
    reactions->update_ghost_values();
    values.update_ghost_values();

    const auto unknowns = [&](const CellBatch &cells) {
      return unknowns_on(cells);
    };
    if (free_motions.any())
      free_motions.remove(solution_from(unknowns), values);
    Solution solution = solution_from(unknowns);
    solution.report   = report;
    solution.energy =
      skeleton_energy + mesh.communicator.sum(interior_energies.sum());
    solution.reactions = reactions;
    solution.supports  = supports;
    solution.drive     = drive;

    for (const Component &component : components)
      {
        const unsigned int   c   = component.data.index;
        Solution::Component &own = solution.components[c];
        for (unsigned int i = c; i < unbalanced.locally_owned_size();
             i += skeleton.n_components)
          own.imbalance += unbalanced.local_element(i);
        own.imbalance     = mesh.communicator.sum(own.imbalance);
        own.point_inflows = point_inflows(component, *reactions);
        own.traces        = layout->traces.entries_of(values, c);
      }
    return solution;
  }
} // namespace HctVem
