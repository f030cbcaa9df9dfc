#pragma once

#include "method/jet.h"
#include "method/transport.h"

namespace HctVem
{
  /// Add to @p sum the @p blocks, each times the @p factor.
  inline void
  add_to_blocks(Batch &sum, const BatchView &factor, const BatchView &blocks)
  {
    if (sum.rows() == 0)
      sum.setZero(blocks.rows(), n_lanes);
    for (Index i = 0; i < sum.rows(); i += factor.rows())
      sum.middleRows(i, factor.rows()) +=
        factor * blocks.middleRows(i, factor.rows());
  }

  /// F and S at the points of a rule.
  class Transport::Terms
  {
  public:
    /// The derivatives by u are those of @p seed times u, and those of the rate
    /// come with them. Without a seed, there are none.
    Terms(const Transport            &form,
          const CellBatch            &cells,
          const Arguments            &at,
          const std::optional<double> seed)
      : tables(form.tables[cells])
      , points(cells, form.method.pieces(cells), tables.sampler.points)
      , dim(points.pieces.dim())
      , problem(form.problem)
      , has_slopes(seed.has_value())
    {
      if (at.u.rows() > 0 || has_slopes || form.is_upwinded)
        inverse = points.pieces.reference_gradients(points.points);
      if (at.u.rows() > 0 || has_slopes)
        add_steady_terms(at.u, seed.value_or(0));
      sink.add(sample(problem.components[0].source), -at.load);

      Jet residual = sink;
      if (at.rate.rows() > 0 || (has_slopes && at.shift > 0))
        add_rate(form, at, residual);
      if (form.is_upwinded)
        add_upwinding(std::move(residual), form.method.unknowns.degree());
    }

    /// Add the divergence of the projection of a flux with the one @p component
    /// @p d. It is given on all pieces, or for several functions on the piece
    /// whose points begin at @p first.
    void
    add_divergence(Batch             &sum,
                   const unsigned int d,
                   const Batch       &component,
                   const Index        first,
                   const Index        n) const
    {
      const Batch coefficients = apply_to_blocks(tables.projection, component);
      for (unsigned int a = 0; a < dim; ++a)
        add_to_blocks(
          sum,
          inverse[a][d].middleRows(first, n),
          apply_to_blocks(tables.sampler.of_derivatives[a], coefficients));
    }

    const Tables      &tables;
    CellPoints         points;
    const unsigned int dim;

    /// Pieces::reference_gradients().
    std::array<VectorBatch, 3> inverse;

    /// F, and what SUPG adds to it. The derivatives of that lack those of div
    /// F.
    VectorJet flux;
    VectorJet upwind_flux;
    Jet       sink;

    /// tau b.
    VectorBatch wind;

  private:
    Jet
    sample(const RegionalField &field) const
    {
      return {field.values(points),
              has_slopes ? field.slopes(points) : RegionalField::Slopes()};
    }

    /// With the derivative @p slope by the variable @p s.
    Jet
    variable(Batch values, const std::size_t s, const double slope) const
    {
      Jet jet{std::move(values)};
      if (has_slopes && slope != 0)
        jet.slopes[s].setConstant(points.size(), n_lanes, slope);
      return jet;
    }

    Batch
    values_of(const Batch &coefficients) const
    {
      return coefficients.rows() > 0 ? tables.sampler.values(coefficients) :
                                       Batch::Zero(points.size(), n_lanes);
    }

    void
    add_steady_terms(const Batch &coefficients, const double seed)
    {
      u               = values_of(coefficients);
      gradient        = coefficients.rows() > 0 ?
                          tables.sampler.gradients(points.pieces, coefficients) :
                          VectorBatch(dim, u);
      points.u        = &u;
      points.gradient = &gradient;
      sample_coefficients();

      flux.resize(dim);
      for (unsigned int e = 0; e < dim; ++e)
        {
          const Jet derivative = variable(gradient[e], 1 + e, seed);
          for (unsigned int d = 0; d < dim; ++d)
            if (k.size() > 1 || d == e)
              flux[d].add(k[k.size() > 1 ? packed_either(d, e) : 0],
                          derivative);
          if (!b.empty())
            sink.add(b[e], derivative);
        }
      if (!problem.reaction.equals(0))
        sink.add(sample(problem.reaction), variable(u, 0, seed));
    }

    void
    sample_coefficients()
    {
      for (Batch &component : problem.equation->material(points))
        k.push_back({std::move(component)});
      for (std::size_t c = 0;
           c < problem.equation->coefficients.size() && has_slopes;
           ++c)
        k[c].slopes = problem.equation->coefficients[c].field.slopes(points);
      for (const RegionalField &component : problem.velocity)
        b.push_back(sample(component));
    }

    /// To the sink, and to the @p residual.
    void
    add_rate(const Transport &form, const Arguments &at, Jet &residual)
    {
      const Jet rho{problem.density_values(points),
                    has_slopes ? problem.density.slopes(points) :
                                 RegionalField::Slopes()};
      residual.add(rho, variable(values_of(at.rate), 0, at.shift));
      if (at.start.rows() == 0)
        sink = residual;
      else
        sink.add(Jet{form.heat->change(points, values_of(at.start), u),
                     {{has_slopes ? rho.value : Batch()}}},
                 at.shift);
    }

    /**
     * With the metric G of the piece, which is 1 / h^2 on an interval,
     * 1 / tau^2 = (2 k)^2 b . G b + (C K : G)^2. The first term makes tau |b|
     * half the distance between two nodes. The second keeps the form coercive
     * where diffusion dominates, since C bounds an inverse inequality.
     */
    void
    add_upwinding(Jet residual, const double degree)
    {
      if (b.empty())
        sample_coefficients();
      Jet squares, stiffness;
      for (unsigned int corner = 0; corner <= dim; ++corner)
        {
          // G is half the sum of g g^T for the barycentric coordinates.
          VectorBatch g = inverse[corner % dim];
          for (unsigned int a = 1; a < dim && corner == dim; ++a)
            for (unsigned int d = 0; d < dim; ++d)
              g[d] += inverse[a][d];
          Jet speed;
          for (unsigned int d = 0; d < dim; ++d)
            {
              speed.add(b[d], g[d]);
              for (unsigned int e = 0; e < dim; ++e)
                if (k.size() > 1 || d == e)
                  stiffness.add(k[k.size() > 1 ? packed_either(d, e) : 0],
                                Batch(g[d] * g[e]));
            }
          squares.add(speed, speed);
        }

      const double bound = 1.5 * degree * degree * (degree * degree + 3);
      Jet          sum;
      sum.add(squares, 2 * degree * degree)
        .add(Jet().add(stiffness, stiffness), bound * bound);
      Jet tau{sum.value.rsqrt()};
      tau.add_slopes(sum, Batch(-0.5 * tau.value / sum.value));

      Batch divergence;
      for (unsigned int d = 0; d < flux.size(); ++d)
        add_divergence(divergence, d, flux[d].value, 0, points.size());
      if (!flux.empty())
        residual.value -= divergence;
      for (unsigned int d = 0; d < dim; ++d)
        {
          const Jet own = Jet().add(tau, b[d]);
          upwind_flux.emplace_back().add(own, residual);
          wind.push_back(own.value);
        }
    }

    const Problem &problem;
    const bool     has_slopes;

    Batch          u;
    VectorBatch    gradient;
    Symmetric<Jet> k;
    VectorJet      b;
  };
} // namespace HctVem
