#include "method/hct.h"

#include "element/local_space.h"
#include "method/integration.h"

namespace HctVem
{
  namespace
  {
    class HctMethod : public Method
    {
    public:
      HctMethod(const MethodOptions &options,
                const Problem       &problem,
                const MeshSize      &size)
        : Method({options.equidistant_nodes ?
                    equidistant_nodes(options.degree) :
                    lobatto_nodes(options.degree)})
        , problem(problem)
        , space(LocalSpace::get(unknowns))
        , has_reaction(!problem.reaction.equals(0))
        , rule(space->basis.rule(data_exactness(options.degree, size)))
        , source_rule(LoadRule::for_source(
            space->basis, options.degree, options.interpolated_load, size))
        , moment_rule(
            LoadRule::for_source(PiecewiseBasis::polynomials(options.degree),
                                 options.degree,
                                 false,
                                 size))
        , coefficient_rule(LoadRule::quadrature(space->basis, rule))
        , values(space->tabulate(space->basis.values(rule.points)))
        , centre(barycentric(Points{reference_triangle.centre()}))
        , boundary_points(barycentric(unknowns.boundary_points()))
      {
        Matrix both(2 * rule.weights.size(), space->basis.size());
        both << space->basis.derivative(0).values(rule.points),
          space->basis.derivative(1).values(rule.points);
        derivatives = space->tabulate(both);
      }

      CellSystem
      cell_system(const CellBatch &cells) const override
      {
        const Batch corrections = space->corrections(cells.map.metric());
        const bool  constant_diffusion =
          problem.has_constant_diffusion_on(cells);
        const bool constant_reaction = problem.reaction.is_constant_on(cells);

        // What is constant comes from the reference matrices.
        Batch weights = Batch::Zero(has_reaction ? 4 : 3, n_lanes);
        if (constant_diffusion)
          {
            const TensorBatch tensor =
              cells.map.pull_back(problem.diffusion_values(cells, centre));
            for (Index c = 0; c < 3; ++c)
              weights.row(c) = tensor[c];
          }
        if (has_reaction && constant_reaction)
          weights.row(3) =
            problem.reaction.values(cells, centre) * cells.map.area;

        CellSystem system(unknowns.size());
        space->form_matrix(corrections, weights, system.entries);
        if (!constant_diffusion)
          add_diffusion(cells, corrections, system);

        if (has_reaction)
          {
            const Batch reaction =
              problem.reaction.values(cells, coefficient_rule.points);
            if (!constant_reaction)
              add_reaction(cells, corrections, reaction, system);
            system.constant_response() = space->contract(
              corrections, coefficient_rule.integrate(reaction, cells));
            system.may_be_indefinite = reaction.minCoeff() < 0;
          }
        system.load() = space->contract(
          corrections, source_rule.integrate(problem.source, cells));
        return system;
      }

      const PiecewiseBasis &
      basis() const override
      {
        return space->basis;
      }

      Batch
      expand(const CellBatch &cells, const Batch &unknown_values) const override
      {
        return space->expand(space->corrections(cells.map.metric()),
                             unknown_values);
      }

      /// The member of V(K) with u's values at the nodes, whose p is the
      /// projection of f.
      Batch
      interpolant(const CellBatch &cells) const override
      {
        const Index n_interior  = unknowns.n_interior();
        const Batch metric      = cells.map.metric(),
                    corrections = space->corrections(metric);

        CellSystem system(unknowns.size());
        space->form_matrix(corrections, metric, system.entries);
        if (n_interior > 0)
          system.load().topRows(n_interior) =
            moment_rule.integrate(problem.source, cells).topRows(n_interior);

        Batch result(unknowns.size(), n_lanes);
        auto  on_boundary = result.bottomRows(unknowns.n_boundary());
        on_boundary =
          problem.exact_solution.unchecked_values(cells, boundary_points);
        result.topRows(n_interior) =
          back_substitute(condense(system.entries, system.size + 1, n_interior),
                          n_interior,
                          on_boundary);
        return space->expand(corrections, result);
      }

      std::optional<Matrix>
      stated_moments(const Triangle &) const override
      {
        return std::nullopt;
      }

    private:
      void
      add_diffusion(const CellBatch &cells,
                    const Batch     &corrections,
                    CellSystem      &system) const
      {
        const Index n      = rule.weights.size();
        TensorBatch tensor = cells.map.pull_back(
          problem.diffusion_values(cells, coefficient_rule.points));
        for (Batch &component : tensor)
          component.colwise() *= rule.weights.array();

        // With tensor = L L^T, the matrix holds the products of the L^T grad v.
        const Batch l_xx = tensor[0].sqrt(), l_yx = tensor[1] / l_xx,
                    l_yy = (tensor[2] - l_yx.square()).max(0).sqrt();
        Batch gradients  = space->shape_values(corrections, derivatives);
        for (Index i = 0; i < system.size; ++i)
          {
            auto by_x = gradients.middleRows(2 * i * n, n),
                 by_y = gradients.middleRows((2 * i + 1) * n, n);
            by_x      = l_xx * by_x + l_yx * by_y;
            by_y *= l_yy;
          }
        const LaneMatrix factor = as_matrix(gradients, system.size, 2 * n);
        Kernels::add_product(factor, factor, true, system.entries.data());
      }

      void
      add_reaction(const CellBatch &cells,
                   const Batch     &corrections,
                   const Batch     &reaction,
                   CellSystem      &system) const
      {
        const Index n       = rule.weights.size();
        const Batch weights = (reaction.rowwise() * cells.map.area).colwise() *
                              rule.weights.array();
        const Batch shapes = space->shape_values(corrections, values);
        Batch       weighted(shapes.rows(), n_lanes);
        for (Index i = 0; i < system.size; ++i)
          weighted.middleRows(i * n, n) = weights * shapes.middleRows(i * n, n);
        Kernels::add_product(as_matrix(shapes, system.size, n),
                             as_matrix(weighted, system.size, n),
                             true,
                             system.entries.data());
      }

      const Problem                          &problem;
      const std::shared_ptr<const LocalSpace> space;
      const bool                              has_reaction;

      /// For variable coefficients.
      const Rule rule;

      const LoadRule               source_rule;
      const LoadRule               moment_rule;
      const LoadRule               coefficient_rule;
      const LocalSpace::Tabulation values;

      /// By x at all points of `rule`, then by y.
      LocalSpace::Tabulation derivatives;

      const Matrix centre;
      const Matrix boundary_points;
    };
  } // namespace

  std::unique_ptr<Method>
  make_hct_method(const MethodOptions &options,
                  const Problem       &problem,
                  const LocalMesh     &mesh)
  {
    return std::make_unique<HctMethod>(options, problem, mesh.whole_size);
  }
} // namespace HctVem
