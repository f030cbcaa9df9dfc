#include "method/hct.h"

#include "method/forms.h"
#include "method/integration.h"
#include "space/local_space.h"

namespace HctVem
{
  namespace
  {
    class HctMethod : public Method
    {
    public:
      HctMethod(const MethodOptions    &options,
                const Problem          &problem,
                const RuleChoice        choice,
                std::unique_ptr<Method> shortcut)
        : Method(hct_unknowns(options),
                 options.degree,
                 !shortcut || shortcut->splits_triangles)
        , problem(problem)
        , shortcut(std::move(shortcut))
        , basis(unknowns)
        , polynomials(PiecewiseBasis::polynomials(options.degree))
        , has_reaction(!problem.reaction.equals(0))
        , rule(polynomials.rule(choice.exactness(options.degree)))
        , source_rule(LoadRule::for_source(
            polynomials, options.degree, options.interpolated_load, choice))
        , moment_rule(
            LoadRule::for_source(polynomials, options.degree, false, choice))
        , coefficient_rule(LoadRule::quadrature(polynomials, rule))
        , values(polynomials.values(rule.points))
        , derivatives(polynomials.gradients(rule.points))
        , centre(barycentric(Points{reference_triangle.centre()}))
        , boundary_points(barycentric(unknowns.boundary_points()))
      {
      }

      CellSystem
      cell_system(const CellBatch &cells) const override
      {
        if (takes_shortcut(cells))
          return shortcut->cell_system(cells);

        const Pieces     pieces = cells.pieces();
        const LocalSpace space(basis, pieces);
        const CellPoints points(cells, pieces, coefficient_rule.points);
        CellSystem       system(space.size);
        auto             matrix = system.entries.topRows(packed(space.size));

        // A multiple of the Laplacian needs no quadrature.
        const std::optional<Lanes> kappa = scalar_diffusion(cells, pieces);
        TensorBatch                tensor;
        if (kappa)
          {
            space.laplace_matrix(system.entries);
            matrix.rowwise() *= *kappa;
          }
        else
          {
            matrix = 0;
            tensor =
              pieces.pull_back(problem.diffusion_values(points), points.points);
          }

        Batch reaction;
        if (has_reaction)
          {
            reaction = problem.reaction.values(points);
            system.constant_response() =
              space.contract(coefficient_rule.integrate(reaction, pieces));
            system.may_be_indefinite = reaction.minCoeff() < 0;
            reaction = pieces.times_area(reaction, points.points);
          }

        const Index n = rule.weights.size();
        for (Index p = 0; p < pieces.size() && (has_reaction || !kappa); ++p)
          {
            const Batch shapes = space.shape_functions(p);
            if (!kappa)
              add_diffusion({{tensor[0].middleRows(p * n, n),
                              tensor[1].middleRows(p * n, n),
                              tensor[2].middleRows(p * n, n)}},
                            rule,
                            apply_to_blocks(derivatives, shapes),
                            system);
            if (has_reaction)
              add_reaction(reaction.middleRows(p * n, n),
                           rule,
                           apply_to_blocks(values, shapes),
                           system);
          }

        system.load() =
          space.contract(source_rule.integrate(problem.source, cells, pieces));
        return system;
      }

      Lanes
      integrate(const Term       term,
                const Integrand &integrand,
                const CellBatch &cells) const override
      {
        if (takes_shortcut(cells))
          return shortcut->integrate(term, integrand, cells);
        return (term == Term::source ? source_rule : coefficient_rule)
          .total(integrand, cells, cells.pieces());
      }

      bool
      is_continuous() const override
      {
        return true;
      }

      Batch
      expand(const CellBatch &cells, const Batch &unknown_values) const override
      {
        if (takes_shortcut(cells))
          return shortcut->expand(cells, unknown_values);
        const Pieces pieces = cells.pieces();
        return LocalSpace(basis, pieces).expand(unknown_values);
      }

      /// The member of V(K) with u's values at the nodes, whose p is the
      /// projection of f.
      Batch
      interpolant(const CellBatch &cells) const override
      {
        if (takes_shortcut(cells))
          return shortcut->interpolant(cells);
        const Pieces     pieces = cells.pieces();
        const LocalSpace space(basis, pieces);
        return space.expand(space.interpolate(
          problem.exact_solution.unchecked_values(
            {cells, pieces, boundary_points}),
          basis.unknowns.n_interior() > 0 ?
            moment_rule.integrate(problem.source, cells, pieces) :
            Batch()));
      }

    private:
      bool
      takes_shortcut(const CellBatch &cells) const
      {
        return shortcut && cells.split.n_corners == 3 &&
               cells.curved_sides.empty();
      }

      /// K, if it is a constant scalar on each cell.
      std::optional<Lanes>
      scalar_diffusion(const CellBatch &cells, const Pieces &pieces) const
      {
        if (!problem.has_constant_diffusion_on(cells))
          return std::nullopt;
        const TensorBatch k = problem.diffusion_values({cells, pieces, centre});
        if ((k[0] != k[2] || k[1] != 0).any())
          return std::nullopt;
        return k[0].row(0);
      }

      const Problem                &problem;
      const std::unique_ptr<Method> shortcut;
      const PieceBasis              basis;
      const PiecewiseBasis          polynomials;
      const bool                    has_reaction;

      /// For the coefficients, on each piece.
      const Rule rule;

      const LoadRule source_rule;
      const LoadRule moment_rule;
      const LoadRule coefficient_rule;

      /// `polynomials` at the points of `rule`.
      const Matrix values;
      const Matrix derivatives;

      const Matrix centre;
      const Matrix boundary_points;
    };

    std::unique_ptr<Method>
    make_with_shortcut(const MethodOptions &options,
                       const Problem       &problem,
                       const LocalMesh     &mesh,
                       const RuleChoice     choice)
    {
      return make_hct_method(
        options,
        problem,
        choice,
        make_triangle_shortcut(
          options, problem, choice, options.degree > 1 || mesh.has_curves));
    }

    const bool has_hct = register_method({"hct", make_with_shortcut, true});
  } // namespace

  Unknowns
  hct_unknowns(const MethodOptions &options)
  {
    return {options.equidistant_nodes ? equidistant_nodes(options.degree) :
                                        lobatto_nodes(options.degree)};
  }

  std::unique_ptr<Method>
  make_hct_method(const MethodOptions    &options,
                  const Problem          &problem,
                  const RuleChoice        choice,
                  std::unique_ptr<Method> shortcut)
  {
    return std::make_unique<HctMethod>(
      options, problem, choice, std::move(shortcut));
  }
} // namespace HctVem
