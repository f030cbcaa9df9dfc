#include "method/hct.h"

#include "element/triangle_space.h"
#include "method/integration.h"

namespace HctVem
{
  namespace
  {
    class TriangleMethod : public Method
    {
    public:
      TriangleMethod(const MethodOptions &options,
                     const Problem       &problem,
                     const MeshSize      &size)
        : Method(hct_unknowns(options), options.degree, true)
        , problem(problem)
        , space(TriangleSpace::get(unknowns))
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
        , to_pieces(space->basis.stacked())
      {
        Matrix both(2 * rule.weights.size(), space->basis.size());
        both << space->basis.derivative(0).values(rule.points),
          space->basis.derivative(1).values(rule.points);
        derivatives = space->tabulate(both);
      }

      CellSystem
      cell_system(const CellBatch &cells) const override
      {
        const Pieces &whole       = cells.triangles;
        const Batch   corrections = space->corrections(whole[0].metric());
        const bool    constant_diffusion =
          problem.has_constant_diffusion_on(cells);
        const bool constant_reaction = problem.reaction.is_constant_on(cells);

        // What is constant comes from the reference matrices.
        Batch weights = Batch::Zero(has_reaction ? 4 : 3, n_lanes);
        if (constant_diffusion)
          {
            const TensorBatch tensor =
              whole.pull_back(problem.diffusion_values({cells, whole, centre}));
            for (Index c = 0; c < 3; ++c)
              weights.row(c) = tensor[c];
          }
        if (has_reaction && constant_reaction)
          weights.row(3) =
            problem.reaction.values({cells, whole, centre}) * whole[0].area;

        CellSystem system(unknowns.size());
        space->form_matrix(corrections, weights, system.entries);
        if (!constant_diffusion)
          add_diffusion(cells, corrections, system);

        if (has_reaction)
          {
            const Batch reaction =
              problem.reaction.values({cells, whole, coefficient_rule.points});
            if (!constant_reaction)
              add_reaction(cells, corrections, reaction, system);
            system.constant_response() = space->contract(
              corrections, coefficient_rule.integrate(reaction, whole));
            system.may_be_indefinite = reaction.minCoeff() < 0;
          }
        system.load() = space->contract(
          corrections, source_rule.integrate(problem.source, cells, whole));
        return system;
      }

      Batch
      expand(const CellBatch &cells, const Batch &unknown_values) const override
      {
        return apply(
          to_pieces,
          space->expand(space->corrections(cells.triangles[0].metric()),
                        unknown_values));
      }

      /// The member of V(K) with u's values at the nodes, whose p is the
      /// projection of f.
      Batch
      interpolant(const CellBatch &cells) const override
      {
        const Index n_interior  = unknowns.n_interior();
        const Batch metric      = cells.triangles[0].metric(),
                    corrections = space->corrections(metric);

        CellSystem system(unknowns.size());
        space->form_matrix(corrections, metric, system.entries);
        if (n_interior > 0)
          system.load().topRows(n_interior) =
            moment_rule.integrate(problem.source, cells, cells.triangles)
              .topRows(n_interior);

        Batch result(unknowns.size(), n_lanes);
        auto  on_boundary = result.bottomRows(unknowns.n_boundary());
        on_boundary       = problem.exact_solution.unchecked_values(
          {cells, cells.triangles, boundary_points});
        result.topRows(n_interior) =
          back_substitute(condense(system.entries, system.size + 1, n_interior),
                          n_interior,
                          on_boundary);
        return apply(to_pieces, space->expand(corrections, result));
      }

    private:
      void
      add_diffusion(const CellBatch &cells,
                    const Batch     &corrections,
                    CellSystem      &system) const
      {
        const Index n      = rule.weights.size();
        TensorBatch tensor = cells.triangles.pull_back(problem.diffusion_values(
          {cells, cells.triangles, coefficient_rule.points}));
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
        const Index n = rule.weights.size();
        const Batch weights =
          cells.triangles.times_area(reaction).colwise() * rule.weights.array();
        const Batch shapes = space->shape_values(corrections, values);
        Batch       weighted(shapes.rows(), n_lanes);
        for (Index i = 0; i < system.size; ++i)
          weighted.middleRows(i * n, n) = weights * shapes.middleRows(i * n, n);
        Kernels::add_product(as_matrix(shapes, system.size, n),
                             as_matrix(weighted, system.size, n),
                             true,
                             system.entries.data());
      }

      const Problem                             &problem;
      const std::shared_ptr<const TriangleSpace> space;
      const bool                                 has_reaction;

      /// For variable coefficients.
      const Rule rule;

      const LoadRule                  source_rule;
      const LoadRule                  moment_rule;
      const LoadRule                  coefficient_rule;
      const TriangleSpace::Tabulation values;

      /// By x at all points of `rule`, then by y.
      TriangleSpace::Tabulation derivatives;

      const Matrix centre;
      const Matrix boundary_points;

      /// From TriangleSpace::basis to the polynomials on the pieces.
      const Matrix to_pieces;
    };
  } // namespace

  Unknowns
  hct_unknowns(const MethodOptions &options)
  {
    return {options.equidistant_nodes ? equidistant_nodes(options.degree) :
                                        lobatto_nodes(options.degree)};
  }

  std::unique_ptr<Method>
  make_hct_method(const MethodOptions &options,
                  const Problem       &problem,
                  const LocalMesh     &mesh)
  {
    return std::make_unique<TriangleMethod>(options, problem, mesh.whole_size);
  }
} // namespace HctVem
