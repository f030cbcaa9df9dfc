#include "system/transport_system.h"

namespace HctVem
{
  TransportSystem::TransportSystem(const LocalMesh     &mesh,
                                   const Problem       &problem,
                                   const Method        &method,
                                   const MethodOptions &options)
    : DiscreteProblem(mesh, problem, method)
    , vectors(*this)
    , has_fixed_matrices(problem.is_transient() && problem.has_fixed_matrices())
    , method_options(options)
    , form(mesh, problem, method, options)
    , given(skeleton.make_vector())
    , constraints(supports->apply(given))
    , has_boundary_terms(mesh.batches.size())
    , matrix(*this, vectors, constraints, form.is_symmetric)
  {
    const Component &component = components[0];
    for (const Face &face : mesh.faces)
      if (const BoundaryCondition &condition =
            component.data.conditions[face.label];
          condition.is_natural())
        has_boundary_terms[mesh.batch_index(face.cell)] = true;
    for (const PointTerms::Part &part : component.point_terms.parts)
      has_boundary_terms[mesh.batch_index(part.cell)] = true;
    if (has_fixed_matrices)
      keep_matrices();
  }

  void
  TransportSystem::set_time(const double t)
  {
    problem.set_time(t);
    const ComponentData &data    = problem.components[0];
    const auto           changes = [&](const bool are_dirichlet) {
      return data.any_condition([=](const BoundaryCondition &condition) {
        return condition.is_dirichlet == are_dirichlet && condition.value &&
               condition.value->uses_time;
      });
    };
    is_given_outdated = changes(true);
    if (changes(false) || data.source.any(&Field::uses_time))
      at_rest.reset();
  }

  WholeVectors::ByBatch
  TransportSystem::unknowns_of(const Stage       &stage,
                               const WholeVector &u,
                               const WholeVector &rate) const
  {
    std::vector<WholeVectors::ByBatch> functions{vectors.on_cells(u)};
    if (stage.shift > 0)
      functions.push_back(vectors.on_cells(rate));
    if (stage.shift > 0 && form.heat)
      functions.push_back(vectors.on_cells(stage.start));
    return [this, functions](const std::size_t batch) {
      const Index n = n_interior + layout->batches.size(batch);
      Batch       all(n * static_cast<Index>(functions.size()), n_lanes);
      for (Index f = 0; f * n < all.rows(); ++f)
        all.middleRows(f * n, n) = functions[f](batch);
      return all;
    };
  }

  Transport::Arguments
  TransportSystem::arguments(const CellBatch &cells,
                             const Stage     &stage,
                             const Batch     &functions) const
  {
    const Index n = method.pieces(cells).size() * method.n_coefficients();
    const auto  function = [&](const Index f) {
      return f * n < functions.rows() ? Batch(functions.middleRows(f * n, n)) :
                                         Batch();
    };
    return {function(0), function(1), function(2), stage.shift, stage.load};
  }

  Batch
  TransportSystem::cell_residual(const CellBatch &cells,
                                 const Stage     &stage,
                                 const Batch     &unknowns) const
  {
    const Index n      = n_unknowns(cells);
    Batch       result = Batch::Zero(n, n_lanes);
    if (const bool has_source = !problem.components[0].source.equals(0);
        unknowns.rows() > 0 || (has_source && !problem.has_separate_load()))
      result = method.test(cells, unknowns, [&](const Batch &functions) {
        return form.residual(cells, arguments(cells, stage, functions));
      });
    else if (has_source)
      result = -method.load(cells);
    if (has_boundary_terms[cells.index])
      {
        CellSystem tangent(n);
        tangent.entries = 0;
        add_boundary_terms(tangent, cells, unknowns, stage.load);
        result -= tangent.load();
        if (unknowns.rows() > 0)
          result += multiply(tangent.entries, true, unknowns.topRows(n));
      }
    return result;
  }

  Transport::Derivative
  TransportSystem::cell_derivative(const CellBatch &cells,
                                   const Stage     &stage,
                                   const Batch     &unknowns) const
  {
    Transport::Derivative result = form.derivative(
      cells,
      arguments(cells,
                stage,
                unknowns.rows() > 0 ? method.expand(cells, unknowns) :
                                      Batch()));
    if (has_boundary_terms[cells.index])
      {
        CellSystem tangent(result.matrix.size);
        tangent.entries = 0;
        add_boundary_terms(tangent, cells, unknowns, stage.load);
        result.add(tangent);
      }
    return result;
  }

  void
  TransportSystem::keep_matrices()
  {
    kept.resize(mesh.batches.size());
    mesh.for_each_batch([&](const CellBatch &cells) {
      kept[cells.index] = {cell_derivative(cells, {}, {}),
                           form.derivative(cells, {{}, {}, {}, 1}, true),
                           method.interior_of_one(cells)};
    });
  }

  Batch
  TransportSystem::kept_residual(const std::size_t batch,
                                 Batch             u,
                                 const Batch      &rate) const
  {
    // The stiffness takes u less a constant, as in SkeletonMatrix::vmult().
    // Otherwise its rounding would be a source, and add up over the time.
    const auto &[stiffness, mass, interior_of_one] = *kept[batch];
    const Lanes level                              = u.row(n_interior);
    u.bottomRows(u.rows() - n_interior).rowwise() -= level;
    if (n_interior > 0)
      u.row(0) -= interior_of_one * level;
    return multiply(stiffness.matrix.entries, form.is_symmetric, u) +
           stiffness.constant_response.rowwise() * level +
           multiply(mass.matrix.entries, form.is_symmetric, rate);
  }

  WholeVector
  TransportSystem::residual(const Stage &stage, const WholeVector &z)
  {
    if (is_given_outdated)
      Supports(*layout, method.unknowns, problem).apply(given);
    is_given_outdated   = false;
    const WholeVector u = stage.base + z, rate = stage.shift * z;
    if (has_fixed_matrices)
      {
        if (!at_rest)
          at_rest = vectors.assemble([&](const std::size_t batch) {
            return cell_residual(mesh.batch(batch), stage, {});
          });
        return *at_rest + vectors.assemble([&,
                                            values = vectors.on_cells(u),
                                            rates  = vectors.on_cells(rate)](
                                             const std::size_t batch) -> Batch {
          return kept_residual(batch, values(batch), rates(batch));
        });
      }

    if (form.heat && u.size() > 0)
      form.heat->cover(u.minCoeff(), u.maxCoeff());
    WholeVector result = vectors.assemble(
      [&, unknowns = unknowns_of(stage, u, rate)](const std::size_t batch) {
        return cell_residual(mesh.batch(batch), stage, unknowns(batch));
      });
    if (form.heat)
      result -= stage.shift * stage.heat;
    return result;
  }

  WholeVector
  TransportSystem::heat_gained(const Stage         &stage,
                               const WholeVector   &z,
                               const RegionalField *field) const
  {
    const WholeVector u = stage.base + z;
    return vectors.assemble(
      [&, unknowns = unknowns_of(stage, u, z)](const std::size_t batch) {
        const CellBatch cells = mesh.batch(batch);
        return method.test(cells, unknowns(batch), [&](const Batch &functions) {
          return form.heat_gained(
            cells, arguments(cells, stage, functions), field);
        });
      });
  }

  void
  TransportSystem::linearize(const Stage         &stage,
                             const WholeVector   &z,
                             const SolverOptions &options,
                             const double         boost)
  {
    const WholeVector u = stage.base + z, rate = stage.shift * z;
    const auto        unknowns = unknowns_of(stage, u, rate);
    matrix.assemble(
      [&](const CellBatch &cells) {
        if (has_fixed_matrices)
          {
            Transport::Derivative sum = kept[cells.index]->stiffness;
            sum.matrix.entries +=
              stage.shift * kept[cells.index]->mass.matrix.entries;
            sum.constant_response +=
              stage.shift * kept[cells.index]->mass.constant_response;
            return sum;
          }
        Transport::Derivative own =
          cell_derivative(cells, stage, unknowns(cells.index));
        for (Index i = n_interior; i < own.matrix.size; ++i)
          {
            auto diagonal = own.matrix.entries.row(own.matrix.place(i, i));
            own.constant_response.row(i) += boost * diagonal;
            diagonal *= 1 + boost;
          }
        return own;
      },
      options);
  }

  WholeVector
  TransportSystem::misfit(const Stage &stage, const WholeVector &z) const
  {
    WholeVector result = vectors.zero();
    for (unsigned int i = 0; i < vectors.n_owned; ++i)
      if (constraints.is_fixed(i))
        result[i] =
          stage.load * (given.local_element(i) - stage.base[i]) - z[i];
    return result;
  }

  double
  TransportSystem::norm_of_free(const WholeVector &residual) const
  {
    DistributedVector rows = vectors.on_skeleton(residual);
    constraints.set_zero(rows);
    return std::sqrt(
      rows.norm_sqr() +
      mesh.communicator.sum(
        residual.tail(vectors.size - vectors.n_owned).squaredNorm()));
  }

  Solution
  TransportSystem::solution(const Stage &stage, const WholeVector &z)
  {
    const WholeVector u = stage.base + z, rate = stage.shift * z;
    const auto        on_cells = [&](const WholeVector &vector) -> OnCells {
      return [entries = vectors.on_cells(vector)](const CellBatch &cells) {
        return entries(cells.index);
      };
    };
    const OnCells unknowns = on_cells(u);
    Solution      result   = solution_from(unknowns);
    if (stage.shift > 0)
      result.rate =
        std::move(solution_from(on_cells(rate)).components[0].coefficients);

    const DistributedVector values = vectors.on_skeleton(u);
    values.update_ghost_values();
    complete(result,
             unknowns,
             values,
             std::make_shared<DistributedVector>(
               vectors.on_skeleton(residual(stage, z))),
             constraints);
    return result;
  }
} // namespace HctVem
