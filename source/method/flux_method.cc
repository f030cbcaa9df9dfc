#include "method/flux_method.h"

#include "method/cell_projection.h"
#include "method/linear_law.h"
#include "method/shape_samples.h"

namespace HctVem
{
  namespace
  {
    struct Quadrature
    {
      Quadrature(const Method &method, const unsigned int exactness)
        : rule(simplex_rule(method.unknowns.dim, exactness))
        , sampler(method, rule.points)
        , to_coefficients(orthonormal_projection(
            method.unknowns.dim, method.piece_degree, rule))
      {
        const Index n =
          n_polynomials(method.unknowns.dim, method.piece_degree - 1);
        to_coefficients.bottomRows(to_coefficients.rows() - n).setZero();
      }

      /// With the measure, on all pieces.
      Batch
      weights(const Pieces &pieces) const
      {
        return pieces.times_measure(
          rule.weights.replicate(pieces.size(), n_lanes), sampler.points);
      }

      const Rule    rule;
      const Sampler sampler;

      /// From the values of a polynomial of degree k - 1 on a piece.
      Matrix to_coefficients;
    };

    /// The integrals of a LinearLaw against ShapeSamples.
    class LawIntegrals
    {
    public:
      /// For @p m components and @p n functions. The @p projection may be null.
      LawIntegrals(const LinearLaw      &law,
                   const CellProjection *projection,
                   const Index           m,
                   const Index           n)
        : law(law)
        , projection(projection)
        , m(m)
        , n(n)
        , loads(m, Batch::Zero(n, n_lanes))
        , dilatations(
            m,
            Batch::Zero(projection != nullptr ? n * projection->size : 0,
                        n_lanes))
      {
        for (Index a = 0; a < m; ++a)
          for (Index b = 0; b <= a; ++b)
            blocks.push_back(Batch::Zero(a == b ? packed(n) : n * n, n_lanes));
      }

      /// The @p weights are those of the quadrature on all pieces.
      void
      add_piece(ShapeSamples &samples, const Batch &weights)
      {
        for (const LinearLaw::Term &term : law.matrix)
          {
            const Index a = term.test.component, b = term.trial.component;
            Kernels::add_product(
              samples[term.test.direction],
              samples.functions(term.trial.direction, term.factor, &weights),
              a == b,
              blocks[packed(a, b)].data());
          }
        for (const LinearLaw::Term &term : law.load)
          Kernels::add_product(
            samples.on_piece(weights),
            samples.functions(term.test.direction, term.factor),
            false,
            loads[term.test.component].data());
        for (const LinearLaw::Term &term : law.dilatation)
          Kernels::add_product(
            samples.functions(term.trial.direction, term.factor),
            samples.on_piece(projection->dual, projection->size),
            false,
            dilatations[term.trial.component].data());
      }

      /// Without the source.
      CellSystem
      to_system() const
      {
        CellSystem system(m * (n - 1), m);
        system.may_be_indefinite = law.reaction.minCoeff() < 0;
        for (Index a = 0; a < m; ++a)
          {
            system.load()(system.of_component(a), Eigen::indexing::all) =
              loads[a].topRows(n - 1);
            for (Index b = 0; b <= a; ++b)
              for (Index i = 0, entry = 0; i < n; ++i)
                for (Index j = 0; j < (a == b ? i + 1 : n); ++j)
                  system.entries.row(
                    packed_either(row_of(i, a), row_of(j, b))) =
                    blocks[packed(a, b)].row(entry++);
          }
        if (projection != nullptr)
          add_dilatation(system);
        return system;
      }

    private:
      /// In a CellSystem, the load's row comes before those of the function 1.
      Index
      row_of(const Index function, const Index component) const
      {
        return function * m + component + (function == n - 1 ? 1 : 0);
      }

      void
      add_dilatation(CellSystem &system) const
      {
        const Index size     = projection->size,
                    n_points = law.dilatation_at_rest.rows();
        Batch all(system.n_rows() * size, n_lanes);
        for (Index a = 0; a < m; ++a)
          for (Index i = 0; i < n; ++i)
            all.middleRows(row_of(i, a) * size, size) =
              dilatations[a].middleRows(i * size, size);
        all.middleRows(system.size * size, size) =
          -product(as_matrix(law.dilatation_at_rest, 1, n_points),
                   as_matrix(projection->dual, size, n_points));
        projection->add_products(all, system.entries);

        // Condensation sums up an energy there.
        system(system.size, system.size) = 0;
      }

      const LinearLaw            &law;
      const CellProjection *const projection;
      const Index                 m;
      const Index                 n;

      /// One for each pair of components. Those on the diagonal are packed.
      Symmetric<Batch>   blocks;
      ByComponent<Batch> loads;

      /// The coefficients of the projections, [function][polynomial].
      ByComponent<Batch> dilatations;
    };

    class FluxMethod : public Method
    {
    public:
      FluxMethod(const MethodOptions    &options,
                 const Problem          &problem,
                 const RuleChoice        choice,
                 std::unique_ptr<Method> given)
        : Method(given->unknowns, given->piece_degree, given->splits_simplices)
        , problem(problem)
        , scalar(std::move(given))
        , for_constants(
            *this, 2 * options.degree - (problem.reaction.equals(0) ? 2 : 0))
        , for_others(*this, choice.exactness(options.degree))
        , source_rule(LoadRule::for_source(
            PiecewiseBasis::polynomials(choice.dim, options.degree),
            options.degree,
            options.interpolated_load,
            choice))
      {
      }

      CellSystem
      cell_system(const CellBatch &cells) const override
      {
        const Pieces &own  = pieces(cells);
        const Index   size = own.largest(
                      [&](const Split &split) { return unknowns.size(split); }),
                    m = problem.equation->n_components;
        const Batch shapes =
          expand(cells, in_all_lanes(Matrix::Identity(size, size)));

        const Quadrature &quadrature = quadrature_for(cells);
        const CellPoints  points(cells, own, quadrature.sampler.points);
        const Batch       weights = quadrature.weights(own);
        const std::shared_ptr<const LinearLaw> law =
          law_at(points, &quadrature == &for_constants);
        std::optional<CellProjection> projection;
        if (problem.equation->has_dilatation())
          projection.emplace(
            points,
            weights,
            problem.equation->dilatation_modulus(law->material),
            piece_degree - 1);

        ShapeSamples samples(shapes, own, quadrature.sampler);
        LawIntegrals integrals(
          *law, projection ? &*projection : nullptr, m, size + 1);
        for (Index piece = 0; piece < own.size(); ++piece)
          {
            samples.move_to(piece, law->uses_values);
            integrals.add_piece(samples, weights);
          }
        CellSystem system = integrals.to_system();

        const Index length = shapes.rows() / size;
        for (const ComponentData &data : problem.components)
          if (!data.source.equals(0))
            system.load()(system.of_component(data.index),
                          Eigen::indexing::all) +=
              product(as_matrix(source_rule.integrate(data.source, cells, own),
                                1,
                                length),
                      as_matrix(shapes, size, length));
        return system;
      }

      Lanes
      integrate(const Term       term,
                const Integrand &integrand,
                const CellBatch &cells) const override
      {
        if (term == Term::source)
          return source_rule.total(integrand, cells, pieces(cells));
        const CellPoints points(
          cells, pieces(cells), for_others.sampler.points);
        return points.integral(for_others.rule.weights, integrand(points));
      }

      bool
      is_continuous() const override
      {
        return scalar->is_continuous();
      }

      Batch
      expand(const CellBatch &cells, const Batch &values) const override
      {
        return scalar->expand(cells, values);
      }

      Batch
      project_dilatation(const CellBatch &cells,
                         const BatchView &components) const override
      {
        const Equation   &equation   = *problem.equation;
        const Quadrature &quadrature = quadrature_for(cells);
        const CellPoints  points(
          cells, pieces(cells), quadrature.sampler.points);
        State       state;
        const Index length = components.rows() / equation.n_components;
        for (Index first = 0; first < components.rows(); first += length)
          quadrature.sampler.add_to(
            state, points.pieces, components.middleRows(first, length));

        const Material       material = equation.material(points);
        const CellProjection projection(points,
                                        quadrature.weights(points.pieces),
                                        equation.dilatation_modulus(material),
                                        piece_degree - 1);
        return apply_to_blocks(
          quadrature.to_coefficients,
          projection(equation.dilatation(points, material, state)));
      }

      Batch
      interpolant(const CellBatch &cells) const override
      {
        return scalar->interpolant(cells);
      }

    private:
      /// Most batches have the constants of the one before, and can keep its
      /// law.
      std::shared_ptr<const LinearLaw>
      law_at(const CellPoints &points, const bool is_constant) const
      {
        Material material = problem.equation->material(points);
        Batch    reaction = problem.reaction.values(points);
        if (auto law = std::atomic_load(&latest_law);
            is_constant && law && law->has(material, reaction))
          return law;

        auto law = std::make_shared<const LinearLaw>(
          *problem.equation, points, std::move(material), std::move(reaction));
        if (is_constant)
          std::atomic_store(&latest_law, law);
        return law;
      }

      const Quadrature &
      quadrature_for(const CellBatch &cells) const
      {
        return cells.coarse.are_uniform() &&
                   problem.equation->is_constant_on(cells) &&
                   problem.reaction.is_constant_on(cells) ?
                 for_constants :
                 for_others;
      }

      const Problem                &problem;
      const std::unique_ptr<Method> scalar;

      /// The first is just exact for coefficients that are constant on a cell.
      const Quadrature                         for_constants;
      const Quadrature                         for_others;
      const LoadRule                           source_rule;
      mutable std::shared_ptr<const LinearLaw> latest_law;
    };
  } // namespace

  std::unique_ptr<Method>
  make_flux_method(const MethodOptions    &options,
                   const Problem          &problem,
                   const RuleChoice        choice,
                   std::unique_ptr<Method> scalar)
  {
    return std::make_unique<FluxMethod>(
      options, problem, choice, std::move(scalar));
  }
} // namespace HctVem
