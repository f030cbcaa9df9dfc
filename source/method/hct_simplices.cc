#include "method/hct.h"

#include "method/integration.h"
#include "space/forms.h"
#include "space/simplex_space.h"

namespace HctVem
{
  namespace
  {
    class SimplexMethod : public Method
    {
    public:
      SimplexMethod(const MethodOptions &options,
                    const Problem       &problem,
                    const RuleChoice     choice,
                    const bool           splits_simplices)
        : Method(
            hct_unknowns(options, choice.dim), options.degree, splits_simplices)
        , problem(problem)
        , space(SimplexSpace::get(unknowns))
        , has_reaction(!problem.reaction.equals(0))
        , rule(space->basis.rule(choice.exactness(options.degree)))
        , source_rule(LoadRule::for_source(
            space->basis, options.degree, options.interpolated_load, choice))
        , moment_rule(LoadRule::for_source(
            PiecewiseBasis::polynomials(choice.dim, options.degree),
            options.degree,
            false,
            choice))
        , coefficient_rule(LoadRule::quadrature(space->basis, rule))
        , values(space->tabulate(space->basis.values(rule.points)))
        , derivatives(space->tabulate(space->basis.gradients(rule.points)))
        , centre(centre_point(choice.dim))
        , boundary_points(barycentric(unknowns.boundary_points()))
        , to_pieces(splits_simplices ?
                      space->basis.stacked() :
                      Matrix(orthonormal_interpolation(
                               choice.dim, 1, lattice(choice.dim, 1)) *
                             space->basis.values(lattice(choice.dim, 1))))
        , from_pieces(to_pieces.transpose())
      {
      }

      CellSystem
      cell_system(const CellBatch &cells) const override
      {
        const Pieces &whole           = cells.coarse;
        const Batch   corrections     = space->corrections(whole[0].metric());
        const bool constant_diffusion = problem.equation->is_constant_on(cells);
        const bool constant_reaction  = problem.reaction.is_constant_on(cells);

        // What is constant comes from the reference matrices.
        Batch weights =
          Batch::Zero(packed(unknowns.dim) + (has_reaction ? 1 : 0), n_lanes);
        if (constant_diffusion)
          {
            const TensorBatch tensor = whole.pull_back(
              problem.equation->diffusivity_at({cells, whole, centre}), centre);
            for (Index c = 0; c < packed(unknowns.dim); ++c)
              weights.row(c) = tensor[c];
          }
        if (has_reaction && constant_reaction)
          weights.bottomRows<1>() =
            problem.reaction.values({cells, whole, centre}) * whole[0].measure;

        CellSystem system(unknowns.size());
        space->form_matrix(corrections, weights, system.entries);
        if (!constant_diffusion)
          add_diffusion(
            whole.pull_back(problem.equation->diffusivity_at(
                              {cells, whole, coefficient_rule.points}),
                            coefficient_rule.points),
            rule,
            space->shape_values(corrections, derivatives),
            system.entries);

        if (has_reaction)
          {
            const Batch reaction =
              problem.reaction.values({cells, whole, coefficient_rule.points});
            if (!constant_reaction)
              add_reaction(whole.times_measure(reaction),
                           rule,
                           space->shape_values(corrections, values),
                           system.entries);
            system.constant_response() = space->contract(
              corrections, coefficient_rule.integrate(reaction, whole));
            system.may_be_indefinite = reaction.minCoeff() < 0;
          }
        system.load() = space->contract(
          corrections,
          source_rule.integrate(problem.components[0].source, cells, whole));
        return system;
      }

      Batch
      load(const CellBatch &cells) const override
      {
        return space->contract(
          space->corrections(cells.coarse[0].metric()),
          source_rule.integrate(
            problem.components[0].source, cells, cells.coarse));
      }

      Lanes
      integrate(const Term       term,
                const Integrand &integrand,
                const CellBatch &cells) const override
      {
        return (term == Term::source ? source_rule : coefficient_rule)
          .total(integrand, cells, cells.coarse);
      }

      Batch
      expand(const CellBatch &cells, const Batch &unknown_values) const override
      {
        return expand(space->corrections(cells.coarse[0].metric()),
                      unknown_values);
      }

      Batch
      test(const CellBatch  &cells,
           const Batch      &unknown_values,
           const Functional &functional) const override
      {
        const Batch corrections = space->corrections(cells.coarse[0].metric());
        return space->contract(
          corrections,
          apply(from_pieces, functional(expand(corrections, unknown_values))));
      }

      /// The member of V(K) with u's values at the nodes, whose p is the
      /// projection of f.
      Batch
      interpolant(const CellBatch &cells) const override
      {
        const Index n_interior  = unknowns.n_interior();
        const Batch metric      = cells.coarse[0].metric(),
                    corrections = space->corrections(metric);

        Batch result(unknowns.size(), n_lanes);
        auto  on_boundary = result.bottomRows(unknowns.n_boundary());
        on_boundary = problem.components[0].exact_solution.unchecked_values(
          {cells, cells.coarse, boundary_points});
        if (n_interior > 0)
          {
            CellSystem system(unknowns.size());
            space->form_matrix(corrections, metric, system.entries);
            system.load().topRows(n_interior) =
              moment_rule
                .integrate(problem.components[0].source, cells, cells.coarse)
                .topRows(n_interior);
            result.topRows(n_interior) = back_substitute(
              condense(system.entries, system.size + 1, n_interior),
              n_interior,
              on_boundary);
          }
        return apply(to_pieces, space->expand(corrections, result));
      }

    private:
      Batch
      expand(const Batch &corrections, const Batch &unknown_values) const
      {
        const Index size = unknowns.size(), n = unknown_values.rows() / size;
        if (n == 1)
          return apply(to_pieces, space->expand(corrections, unknown_values));
        Batch all(n * to_pieces.cols(), n_lanes);
        for (Index f = 0; f < n; ++f)
          all.middleRows(f * to_pieces.cols(), to_pieces.cols()) =
            space->expand(corrections,
                          unknown_values.middleRows(f * size, size));
        return apply_to_blocks(to_pieces, all);
      }
      const Problem                            &problem;
      const std::shared_ptr<const SimplexSpace> space;
      const bool                                has_reaction;

      /// For variable coefficients.
      const Rule rule;

      const LoadRule                 source_rule;
      const LoadRule                 moment_rule;
      const LoadRule                 coefficient_rule;
      const SimplexSpace::Tabulation values;

      /// By x at all points of `rule`, then by y and by z.
      const SimplexSpace::Tabulation derivatives;

      const Matrix centre;
      const Matrix boundary_points;

      /// From SimplexSpace::basis to the polynomials on the pieces, and its
      /// transpose.
      const Matrix to_pieces;
      const Matrix from_pieces;
    };
  } // namespace

  std::unique_ptr<Method>
  make_simplex_shortcut(const MethodOptions &options,
                        const Problem       &problem,
                        const RuleChoice     choice,
                        const bool           splits_simplices)
  {
    return std::make_unique<SimplexMethod>(
      options, problem, choice, splits_simplices);
  }
} // namespace HctVem
