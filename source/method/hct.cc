#include "method/hct.h"

#include "method/flux_method.h"
#include "method/integration.h"
#include "space/forms.h"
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
        : Method(hct_unknowns(options, choice.dim),
                 options.degree,
                 !shortcut || shortcut->splits_simplices)
        , problem(problem)
        , shortcut(std::move(shortcut))
        , basis(unknowns)
        , polynomials(PiecewiseBasis::polynomials(choice.dim, options.degree))
        , has_reaction(!problem.reaction.equals(0))
        , tables(basis.tabulate(choice.rule(options.degree)))
        , source_rule(LoadRule::for_source(
            polynomials, options.degree, options.interpolated_load, choice))
        , moment_rule(
            LoadRule::for_source(polynomials, options.degree, false, choice))
        , coefficient_rule(LoadRule::quadrature(polynomials, tables.rule))
        , centre(centre_point(choice.dim))
        , nodes(barycentric(unknowns.nodes(choice.dim)))
      {
      }

      CellSystem
      cell_system(const CellBatch &cells) const override
      {
        if (takes_shortcut(cells))
          return shortcut->cell_system(cells);

        const Pieces    &pieces = cells.pieces();
        const LocalSpace space(basis, pieces);
        CellSystem       system(space.size);
        auto             matrix = system.entries.topRows(packed(space.size));

        // What is constant comes from the reference matrices, and a multiple of
        // the Laplacian is known already.
        const bool constant_diffusion =
                     problem.equation->is_constant_on(cells) &&
                     !pieces.are_curved(),
                   constant_reaction = problem.reaction.is_constant_on(cells) &&
                                       !pieces.are_curved();
        const CellPoints points(cells, pieces, tables.points),
          centres(cells, pieces, centre);
        const std::optional<Lanes> kappa = scalar_diffusion(centres);
        TensorBatch                tensor;
        if (!kappa)
          tensor = pieces.pull_back(problem.equation->diffusivity_at(
                                      constant_diffusion ? centres : points),
                                    points.points);

        Batch reaction;
        if (has_reaction)
          {
            reaction = problem.reaction.values(points);
            system.constant_response() =
              space.contract(coefficient_rule.integrate(reaction, pieces));
            system.may_be_indefinite = reaction.minCoeff() < 0;
            reaction = pieces.times_measure(reaction, points.points);
          }

        const Index n    = tables.points.rows();
        const auto  form = [&](const Index p, Batch &local) {
          Batch       weights = Batch::Zero(basis.stiffness.cols(), n_lanes);
          TensorBatch varying;
          for (std::size_t c = 0; c < tensor.size(); ++c)
            if (constant_diffusion)
              weights.row(c) = tensor[c].row(p);
            else
              varying.emplace_back(tensor[c].middleRows(p * n, n));
          if (has_reaction && constant_reaction)
            weights.bottomRows<1>() = reaction.row(p * n);

          local.topRows(packed(basis.size)) = apply(basis.stiffness, weights);
          if (!varying.empty())
            add_diffusion(varying, tables.rule, tables.gradients, local);
          if (has_reaction && !constant_reaction)
            add_reaction(
              reaction.middleRows(p * n, n), tables.rule, tables.values, local);
        };

        if (has_reaction || !kappa)
          space.form_matrix(form, system.entries);
        else
          matrix = 0;
        if (kappa)
          space.add_laplacian(*kappa, system.entries);

        system.load() = space.contract(
          source_rule.integrate(problem.components[0].source, cells, pieces));
        return system;
      }

      Batch
      load(const CellBatch &cells) const override
      {
        if (takes_shortcut(cells))
          return shortcut->load(cells);
        return LocalSpace(basis, cells.pieces())
          .contract(source_rule.integrate(
            problem.components[0].source, cells, cells.pieces()));
      }

      Lanes
      integrate(const Term       term,
                const Integrand &integrand,
                const CellBatch &cells) const override
      {
        if (takes_shortcut(cells))
          return shortcut->integrate(term, integrand, cells);
        return (term == Term::source ? source_rule : coefficient_rule)
          .total(integrand, cells, pieces(cells));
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
        const Pieces &pieces = cells.pieces();
        return LocalSpace(basis, pieces).expand(unknown_values);
      }

      Batch
      test(const CellBatch  &cells,
           const Batch      &values,
           const Functional &functional) const override
      {
        if (takes_shortcut(cells))
          return shortcut->test(cells, values, functional);
        const LocalSpace space(basis, cells.pieces());
        return space.contract(
          functional(values.rows() > 0 ? space.expand(values) : Batch()));
      }

      /// The shortcut has the mean there, and LocalSpace a coefficient of p.
      double
      interior_of_one(const CellBatch &cells) const override
      {
        return takes_shortcut(cells) ? 1 : 0;
      }

      /// The member of V(K) with u's values at the nodes, whose p is the
      /// projection of f.
      Batch
      interpolant(const CellBatch &cells) const override
      {
        if (takes_shortcut(cells))
          return shortcut->interpolant(cells);
        const Pieces    &pieces = cells.pieces();
        const LocalSpace space(basis, pieces);
        return space.expand(space.interpolate(
          problem.components[0].exact_solution.unchecked_values(
            {cells, pieces, nodes}),
          basis.unknowns.n_interior() > 0 ?
            moment_rule.integrate(problem.components[0].source, cells, pieces) :
            Batch()));
      }

    private:
      bool
      takes_shortcut(const CellBatch &cells) const
      {
        return shortcut && cells.split.is_simplex() && cells.shapes.empty();
      }

      /// K, if it is a constant scalar on each cell.
      std::optional<Lanes>
      scalar_diffusion(const CellPoints &centres) const
      {
        if (!problem.equation->is_constant_on(centres.cells))
          return std::nullopt;
        const TensorBatch k = problem.equation->diffusivity_at(centres);
        for (Index i = 1; i < unknowns.dim && k.size() > 1; ++i)
          for (Index j = 0; j <= i; ++j)
            if ((k[packed(i, j)] != (i == j ? 1 : 0) * k[0]).any())
              return std::nullopt;
        return k[0].row(0);
      }

      const Problem                &problem;
      const std::unique_ptr<Method> shortcut;
      const PieceBasis              basis;
      const PiecewiseBasis          polynomials;
      const bool                    has_reaction;

      /// For the coefficients, on each piece.
      const PieceBasis::Tabulation tables;

      const LoadRule source_rule;
      const LoadRule moment_rule;
      const LoadRule coefficient_rule;

      const Matrix centre;
      const Matrix nodes;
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
        make_simplex_shortcut(
          options, problem, choice, options.degree > 1 || mesh.has_curves));
    }

    const bool has_hct = register_method({"hct", make_with_shortcut, true});
  } // namespace

  Unknowns
  hct_unknowns(const MethodOptions &options, const unsigned int dim)
  {
    return {options.equidistant_nodes ? equidistant_nodes(options.degree) :
                                        lobatto_nodes(options.degree),
            dim};
  }

  std::unique_ptr<Method>
  make_hct_method(const MethodOptions    &options,
                  const Problem          &problem,
                  const RuleChoice        choice,
                  std::unique_ptr<Method> shortcut)
  {
    auto scalar = std::make_unique<HctMethod>(
      options, problem, choice, std::move(shortcut));
    if (problem.equation->is_diffusion())
      return scalar;
    return make_flux_method(options, problem, choice, std::move(scalar));
  }
} // namespace HctVem
