#include "solver/skeleton_system.h"

#include <atomic>

#include "solver/linear_solver.h"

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
                 cells.map.triangle(lane).centre(),
                 ". Refine the mesh.");
    }
  } // namespace

  SkeletonSystem::SkeletonSystem(const LocalMesh &mesh,
                                 const Problem   &problem,
                                 const Method    &method)
    : mesh(mesh)
    , method(method)
    , floating(mesh, problem, method.unknowns.degree())
    , topology(std::make_shared<Topology>(mesh, method.unknowns.degree() > 1))
    , skeleton(*topology, method.unknowns.degree() - 1)
    , matrix(skeleton)
    , natural_conditions(method.unknowns, problem)
    , load(skeleton.make_vector())
    , values(skeleton.make_vector())
    , couplings(mesh.mesh.cells.size(),
                (method.unknowns.n_boundary() + 1) *
                  method.unknowns.n_interior())
    , interior_energies(mesh.mesh.cells.size())
    , constraints(fix_values(problem))
  {
    if (skeleton.per_edge > 0)
      coarse.emplace(skeleton, method.unknowns.edge_nodes);
  }

  Constraints
  SkeletonSystem::fix_values(const Problem &problem)
  {
    // Where two conditions meet, the vertex gets their mean.
    DistributedVector counts = skeleton.make_vector();
    mesh.communicator.together([&] {
      for (const Face &face : mesh.faces)
        if (const BoundaryCondition &condition = problem.conditions[face.label];
            condition.is_dirichlet)
          {
            const Eigen::VectorXd given = values_on(
              *condition.value, face.segment, method.unknowns.edge_nodes);
            Index node = 0;
            for (const unsigned int i : skeleton.indices_on(face))
              {
                values.local_element(i) += given[node++];
                counts.local_element(i) += 1;
              }
          }
    });
    for (const std::size_t cell : floating.last_cells)
      counts.local_element(skeleton.on_corner(cell, 0)) = 1;

    values.compress(dealii::VectorOperation::add);
    sum_shared(counts);
    for (unsigned int i = 0; i < values.locally_owned_size(); ++i)
      values.local_element(i) /= std::max(counts.local_element(i), 1.);
    return Constraints(counts);
  }

  CellSystem
  SkeletonSystem::cell_system(const CellBatch &cells) const
  {
    CellSystem system = method.cell_system(cells);
    natural_conditions.add_to(system, cells);
    return system;
  }

  void
  SkeletonSystem::assemble()
  {
    const Index       n_interior     = method.unknowns.n_interior();
    std::atomic<bool> found_negative = false;

    topology->for_each_batch_exclusively([&](const CellBatch &cells) {
      CellSystem  system = cell_system(cells);
      const Lanes scale  = system(n_interior, n_interior).abs();
      const Batch coupling =
        condense(system.entries, system.size + 2, n_interior);
      if (system.may_be_indefinite)
        {
          found_negative = true;
          check_pivots(system, scale, n_interior, cells);
        }

      couplings[cells] = coupling.topRows(couplings[cells].rows());
      matrix.add(cells, system.entries, n_interior);
      if (coarse)
        coarse->add(cells, system.entries, n_interior);

      std::vector<unsigned int> indices;
      for (Index lane = 0; lane < cells.n_filled; ++lane)
        {
          interior_energies[static_cast<Index>(cells.number(lane))] =
            -system(system.size, system.size)[lane];
          skeleton.get_indices(cells.number(lane), indices);
          Index unknown = n_interior;
          for (const unsigned int i : indices)
            {
              load.local_element(i) += system.load()(unknown, lane);
              matrix.row_sums[i] += system.constant_response()(unknown++, lane);
            }
        }
    });

    may_be_indefinite = mesh.communicator.any(found_negative);
    load.compress(dealii::VectorOperation::add);
    if (floating.any())
      balance_load();
  }

  void
  SkeletonSystem::balance_load()
  {
    std::vector<unsigned int> parts(skeleton.n_local()), indices;
    for (std::size_t cell = 0; cell < mesh.mesh.cells.size(); ++cell)
      {
        skeleton.get_indices(cell, indices);
        for (const unsigned int i : indices)
          parts[i] = mesh.mesh.cells[cell].part;
      }

    std::vector<double> sums(mesh.mesh.n_parts), magnitudes = sums;
    for (unsigned int i = 0; i < load.locally_owned_size(); ++i)
      {
        sums[parts[i]] += load.local_element(i);
        magnitudes[parts[i]] += std::abs(load.local_element(i));
      }
    sums       = mesh.communicator.sum(sums);
    magnitudes = mesh.communicator.sum(magnitudes);

    for (unsigned int i = 0; i < load.locally_owned_size(); ++i)
      if (const unsigned int p = parts[i];
          floating.is_floating[p] && magnitudes[p] > 0)
        load.local_element(i) -=
          sums[p] / magnitudes[p] * std::abs(load.local_element(i));
  }

  CellVectors
  SkeletonSystem::recover_cells() const
  {
    const Unknowns &unknowns = method.unknowns;
    CellVectors     coefficients(mesh.mesh.cells.size(), method.basis().size());
    mesh.for_each_batch([&](const CellBatch &cells) {
      Batch all(unknowns.size(), n_lanes);
      auto  on_boundary = all.bottomRows(unknowns.n_boundary());
      std::vector<unsigned int> indices;
      for (Index lane = 0; lane < n_lanes; ++lane)
        {
          skeleton.get_indices(cells.number(lane), indices);
          for (Index i = 0; i < on_boundary.rows(); ++i)
            on_boundary(i, lane) = values.local_element(indices[i]);
        }
      all.topRows(unknowns.n_interior()) =
        back_substitute(couplings[cells], unknowns.n_interior(), on_boundary);
      coefficients[cells] = method.expand(cells, all);
    });
    return coefficients;
  }

  Solution
  SkeletonSystem::solve(const SolverOptions &options)
  {
    Solution solution;
    solution.topology = topology;
    solution.report   = solve_linear_system(
      {matrix, coarse_space(), constraints, load, may_be_indefinite},
      options,
      values);

    DistributedVector reactions = skeleton.make_vector();
    matrix.vmult(reactions, values);
    solution.energy =
      reactions * values + mesh.communicator.sum(interior_energies.sum());
    reactions -= load;
    for (unsigned int i = 0; i < reactions.locally_owned_size(); ++i)
      solution.imbalance +=
        constraints.is_fixed(i) ? 0 : reactions.local_element(i);
    solution.imbalance = mesh.communicator.sum(solution.imbalance);

    reactions.update_ghost_values();
    values.update_ghost_values();
    solution.traces.resize(skeleton.per_edge + 2,
                           static_cast<Index>(mesh.faces.size()));
    solution.reactions.resizeLike(solution.traces);
    for (Index f = 0; f < solution.traces.cols(); ++f)
      {
        Index node = 0;
        for (const unsigned int i : skeleton.indices_on(mesh.faces[f]))
          {
            solution.traces(node, f)      = values.local_element(i);
            solution.reactions(node++, f) = reactions.local_element(i);
          }
      }

    solution.coefficients = recover_cells();
    if (floating.any())
      floating.remove_means(method, solution.coefficients);
    return solution;
  }
} // namespace HctVem
