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
    : DiscreteProblem(mesh, problem, method)
    , matrix(skeleton)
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
    add_boundary_terms(system, cells);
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
    const Batch on_boundary = layout->batches.gather(cells.index, {&values, 1});
    Batch       all(n_interior + on_boundary.rows(), n_lanes);
    all.topRows(n_interior) =
      back_substitute(couplings[cells], n_interior, on_boundary);
    all.bottomRows(on_boundary.rows()) = on_boundary;
    return all;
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

  void
  SkeletonSystem::free_matrices()
  {
    matrix.clear();
    coarse.reset();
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
    free_matrices();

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
    solution.drive = drive;

    complete(solution, unknowns, values, reactions, constraints);
    return solution;
  }
} // namespace HctVem
