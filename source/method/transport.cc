#include "method/transport.h"

#include "method/shape_samples.h"
#include "method/transport_terms.h"

namespace HctVem
{
  Transport::Tables::Tables(const Method &method, const RuleChoice choice)
    : rule(choice.rule(method.unknowns.degree()))
    , sampler(method, rule.points)
    , projection(orthonormal_projection(choice.dim, method.piece_degree, rule))
  {
    for (const Matrix &table : sampler.of_derivatives)
      against_derivatives.emplace_back(table.transpose() *
                                       rule.weights.asDiagonal());
  }

  Transport::Transport(const LocalMesh     &mesh,
                       const Problem       &problem,
                       const Method        &method,
                       const MethodOptions &options)
    : is_symmetric(problem.is_symmetric())
    , problem(problem)
    , method(method)
    , is_upwinded(options.is_upwinded && !problem.velocity.empty())
    , mass_problem(problem.mass())
    , tables(mesh,
             [&](const RuleChoice choice) { return Tables(method, choice); })
  {
    if (HeatContent::exists(problem.density))
      heat.emplace(problem.density, mesh);
    if (is_symmetric && !problem.is_nonlinear())
      mass = make_method(options, mass_problem, mesh);
  }

  Batch
  Transport::residual(const CellBatch &cells, const Arguments &at) const
  {
    const Terms terms(*this, cells, at, std::nullopt);
    const auto  integrals = [&](const Matrix &table, Batch values) {
      return apply_to_blocks(table,
                             terms.points.pieces.times_measure(
                               std::move(values), terms.points.points));
    };

    Batch result = integrals(terms.tables.projection, terms.sink.value);
    for (unsigned int a = 0; a < terms.dim; ++a)
      {
        Batch along;
        for (const VectorJet *flux : {&terms.flux, &terms.upwind_flux})
          for (std::size_t d = 0; d < flux->size(); ++d)
            add_to_blocks(along, terms.inverse[a][d], (*flux)[d].value);
        if (along.rows() > 0)
          result +=
            integrals(terms.tables.against_derivatives[a], std::move(along));
      }
    return result;
  }

  Batch
  Transport::heat_gained(const CellBatch     &cells,
                         const Arguments     &at,
                         const RegionalField *field) const
  {
    const Tables    &own = tables[cells];
    const CellPoints points(cells, method.pieces(cells), own.sampler.points);
    const Batch      u =
      field != nullptr ? field->values(points) : own.sampler.values(at.u);
    return apply_to_blocks(
      own.projection,
      points.pieces.times_measure(
        heat->change(points, own.sampler.values(at.start), u), points.points));
  }

  void
  Transport::Derivative::add(CellSystem &system, const double factor)
  {
    matrix.for_each_entry([&](const Index i, const Index j, auto entry) {
      entry += factor * system.entries.row(packed_either(i, j));
    });
    constant_response += factor * system.constant_response();
    may_be_indefinite |= system.may_be_indefinite;
  }

  Transport::Derivative
  Transport::from_tables(const CellBatch &cells,
                         const double     shift,
                         const bool       of_rate_alone) const
  {
    Derivative result(method.pieces(cells).largest([&](const Split &split) {
      return method.unknowns.size(split);
    }),
                      true);
    if (!of_rate_alone)
      {
        CellSystem steady = method.cell_system(cells);
        result.add(steady);
      }
    if (shift > 0)
      {
        CellSystem masses = mass_system(*mass, problem, cells);
        result.add(masses, shift);
      }
    return result;
  }

  Transport::Derivative
  Transport::derivative(const CellBatch &cells,
                        const Arguments &at,
                        const bool       of_rate_alone) const
  {
    if (mass)
      return from_tables(cells, at.shift, of_rate_alone);
    const Terms        terms(*this, cells, at, of_rate_alone ? 0 : 1);
    const Pieces      &pieces = terms.points.pieces;
    const unsigned int dim    = terms.dim;
    const Index        size   = pieces.largest(
      [&](const Split &split) { return method.unknowns.size(split); });
    const Batch shapes = method.expand(
                  cells, in_all_lanes(Matrix::Identity(size, size))),
                weights = pieces.times_measure(
                  terms.tables.rule.weights.replicate(pieces.size(), n_lanes),
                  terms.points.points);

    Derivative result(size, is_symmetric);
    result.may_be_indefinite = (terms.sink.slopes[0] < 0).any();
    ShapeSamples samples(shapes, pieces, terms.tables.sampler);
    const Index  n = samples.n_points;
    for (Index piece = 0; piece < pieces.size(); ++piece)
      {
        samples.move_to(piece, true);

        // What each shape function, and the function 1, changes in F, and then
        // in S.
        std::array<Batch, 4> changes;
        const auto add_change = [&](const unsigned int d, const Jet &jet) {
          for (unsigned int s = 0; s <= dim; ++s)
            if (jet.slopes[s].rows() > 0)
              add_to_blocks(changes[d],
                            jet.slopes[s].middleRows(piece * n, n),
                            samples.of_all(s == 0 ? dim : s - 1));
        };
        Batch divergence;
        for (unsigned int d = 0; d < dim; ++d)
          if (add_change(d, terms.flux[d]);
              is_upwinded && changes[d].rows() > 0)
            terms.add_divergence(divergence, d, changes[d], piece * n, n);
        for (unsigned int d = 0; d < terms.wind.size(); ++d)
          if (add_change(d, terms.upwind_flux[d]); divergence.rows() > 0)
            add_to_blocks(
              changes[d], -terms.wind[d].middleRows(piece * n, n), divergence);
        add_change(dim, terms.sink);

        for (unsigned int d = 0; d <= dim; ++d)
          if (Batch weighted; changes[d].rows() > 0)
            {
              add_to_blocks(
                weighted, weights.middleRows(piece * n, n), changes[d]);
              const LaneMatrix tests = as_matrix(samples.of_all(d), size, n);
              Kernels::add_product(tests,
                                   as_matrix(weighted, size, n),
                                   is_symmetric,
                                   result.matrix.entries.data());
              Kernels::add_product(as_matrix(weighted.bottomRows(n), 1, n),
                                   tests,
                                   false,
                                   result.constant_response.data());
            }
      }
    return result;
  }
} // namespace HctVem
