#include "method/projected.h"

#include "space/cell_polynomials.h"

namespace HctVem
{
  ProjectedMethod::ProjectedMethod(const MethodOptions &options,
                                   const Problem       &problem,
                                   const LocalMesh     &mesh,
                                   const RuleChoice     choice,
                                   const unsigned int   extra_degrees)
    : Method({equidistant_nodes(options.degree)},
             options.degree + extra_degrees,
             false)
    , options(options)
    , problem(problem)
    , choice(choice)
    , tile_width(mesh.tile_width)
    , projector(unknowns, extra_degrees)
    , basis(PiecewiseBasis::polynomials(2, piece_degree))
    , rule(symmetric_rule(choice.exactness(piece_degree)))
    , source_rule(LoadRule::for_source(
        basis, options.degree, options.interpolated_load, choice))
    , coefficient_rule(LoadRule::quadrature(basis, rule))
    , values(basis.values(rule.points))
    , lattice_points(barycentric(lattice(2, options.degree)))
    , interpolation(Matrix::Zero(basis.size(), lattice_points.rows()))
  {
    interpolation.topRows(lattice_points.rows()) =
      orthonormal_interpolation(2, options.degree, lattice(2, options.degree));
  }

  Matrix
  ProjectedMethod::at_points(const Matrix &coefficients) const
  {
    const Index n_pieces = coefficients.rows() / values.cols();
    Matrix      result(n_pieces * values.rows(), coefficients.cols());
    for (Index p = 0; p < n_pieces; ++p)
      result.middleRows(p * values.rows(), values.rows()).noalias() =
        values * coefficients.middleRows(p * values.cols(), values.cols());
    return result;
  }

  std::vector<ProjectedMethod::Form>
  ProjectedMethod::forms(const CellBatch               &cells,
                         const std::vector<Projection> &projections) const
  {
    std::vector<Form> all;
    for (Index lane = 0; lane < cells.n_filled; ++lane)
      {
        const Projection &projection = projections[lane];
        const Matrix      polynomials =
          orthonormal_polynomials(
            cells.coarse, lane, projection.members, options.degree - 1) *
          std::sqrt(cells.coarse.measure()[lane]);
        Matrix gradient(2 * polynomials.rows(), projection.energy.cols());
        gradient << polynomials * projection.gradient[0],
          polynomials * projection.gradient[1];
        all.push_back({projection.energy, {options.degree - 1, gradient}});
      }
    return all;
  }

  std::vector<Matrix>
  ProjectedMethod::diffusion(const CellBatch         &cells,
                             const std::vector<Form> &forms) const
  {
    unsigned int degree = piece_degree;
    for (const Form &form : forms)
      degree = std::max(degree, form.gradient.degree);
    const bool   is_constant = problem.equation->is_constant_on(cells);
    const Rule   own_rule    = is_constant ?
                                 simplex_rule(2, 2 * degree) :
                                 symmetric_rule(choice.exactness(degree));
    const Matrix points      = barycentric(own_rule.points);

    TensorBatch rest = in_full(
      problem.equation->diffusivity_at({cells, cells.coarse, points}), 2);
    const Lanes         kappa = smallest_eigenvalue(rest).colwise().minCoeff();
    std::vector<Matrix> matrices;
    for (Index lane = 0; lane < cells.n_filled; ++lane)
      matrices.emplace_back(kappa[lane] * forms[lane].laplacian);
    if (is_constant && (rest[0] == rest[2] && rest[1] == 0).all())
      return matrices;

    rest[0].rowwise() -= kappa;
    rest[2].rowwise() -= kappa;
    const Matrix polynomials = orthonormal_values(2, degree, own_rule.points);
    const Index  n           = polynomials.rows();
    for (Index lane = 0; lane < cells.n_filled; ++lane)
      for (Index p = 0; p < cells.coarse.size(); ++p)
        {
          // The piece's measure cancels against the scale of G's basis.
          const auto weighted = [&](const Index   component,
                                    const Matrix &functions) -> Matrix {
            const Eigen::VectorXd weights =
              own_rule.weights.array() *
              rest[component].col(lane).segment(p * n, n);
            return weights.asDiagonal() * functions;
          };
          const Matrix x      = forms[lane].gradient.values(polynomials, 0, p),
                       y      = forms[lane].gradient.values(polynomials, 1, p),
                       flux_x = weighted(0, x) + weighted(1, y),
                       flux_y = weighted(1, x) + weighted(2, y);
          matrices[lane] += x.transpose() * flux_x + y.transpose() * flux_y;
        }
    return matrices;
  }

  CellSystem
  ProjectedMethod::cell_system(const CellBatch &cells) const
  {
    const Pieces                 &pieces = cells.coarse;
    const std::vector<Projection> projections =
      projector.project(pieces, cells.n_filled);
    std::vector<Matrix> matrices = diffusion(cells, forms(cells, projections));

    const Batch reaction =
      problem.reaction.values({cells, pieces, coefficient_rule.points});
    const Batch weights =
      reaction * pieces.times_measure(
                   rule.weights.array().replicate(pieces.size(), n_lanes));
    const Batch reaction_moments = coefficient_rule.integrate(reaction, pieces);
    const Batch source_moments =
      source_rule.integrate(problem.components[0].source, cells, pieces);

    CellSystem system(unknowns.size(cells.split));
    system.may_be_indefinite = reaction.minCoeff() < 0;
    for (Index lane = 0; lane < cells.n_filled; ++lane)
      {
        const Projection &projection = projections[lane];
        Matrix           &matrix     = matrices[lane];

        // T, in terms of the members.
        const Matrix &test = options.energy_load ? projection.coefficients :
                                                   projection.l2_coefficients;
        if ((reaction.col(lane) != 0).any())
          {
            const Matrix tests = at_points(projection.members * test),
                         weighted =
                           Eigen::VectorXd(weights.col(lane)).asDiagonal() *
                           tests;
            matrix += tests.transpose() * weighted;
          }

        for (Index i = 0; i < system.size; ++i)
          system.entries.col(lane).segment(packed(i), i + 1) =
            matrix.row(i).head(i + 1);
        system.load().col(lane) =
          test.transpose() * (projection.members.transpose() *
                              Eigen::VectorXd(source_moments.col(lane)));
        system.constant_response().col(lane) =
          test.transpose() * (projection.members.transpose() *
                              Eigen::VectorXd(reaction_moments.col(lane)));
      }
    fill_spare_lanes(system.entries, cells.n_filled);
    return system;
  }

  Lanes
  ProjectedMethod::integrate(const Term       term,
                             const Integrand &integrand,
                             const CellBatch &cells) const
  {
    return (term == Term::source ? source_rule : coefficient_rule)
      .total(integrand, cells, cells.coarse);
  }

  Batch
  ProjectedMethod::expand(const CellBatch &cells,
                          const Batch     &unknown_values) const
  {
    Batch coefficients(cells.coarse.size() * basis.size(), n_lanes);
    Index lane = 0;
    for (const Projection &projection :
         projector.project(cells.coarse, cells.n_filled))
      {
        coefficients.col(lane) =
          projection.members *
          (projection.coefficients * Eigen::VectorXd(unknown_values.col(lane)));
        ++lane;
      }
    fill_spare_lanes(coefficients, cells.n_filled);
    return coefficients;
  }

  Batch
  ProjectedMethod::interpolant(const CellBatch &cells) const
  {
    return apply_to_blocks(
      interpolation,
      problem.components[0].exact_solution.unchecked_values(
        {cells, cells.coarse, lattice_points}));
  }

  Lanes
  ProjectedMethod::unit_length(const CellBatch    &cells,
                               const MomentScaling scaling) const
  {
    return scaling != MomentScaling::diameter && tile_width > 0 ?
             Lanes::Constant(tile_width) :
             cells.coarse.diameter();
  }

  std::vector<Matrix>
  ProjectedMethod::scaled_moments(const CellBatch    &cells,
                                  const MomentScaling scaling) const
  {
    const Index         n = unknowns.n_interior();
    std::vector<Matrix> all(cells.n_filled);
    if (n == 0)
      return all;

    // The cells in their own units, with corner 0 at the origin.
    const Lanes             unit    = unit_length(cells, scaling);
    std::vector<LaneVector> corners = cells.coarse.corners;
    for (LaneVector &corner : corners)
      corner = (corner - cells.coarse.corners[0]).rowwise() / unit;
    const Pieces scaled(cells.coarse.split, corners);

    // The monomials about the centroid, on the pieces:
    // [monomial][piece][polynomial].
    VectorBatch positions = scaled.positions(lattice_points);
    for (Batch &coordinate : positions)
      coordinate.rowwise() -=
        scaled
          .times_measure(apply_to_blocks(interpolation.topRows(1), coordinate))
          .colwise()
          .sum() /
        scaled.measure();
    std::vector<Batch> powers{Batch::Ones(positions[0].rows(), n_lanes)};
    for (Index d = 1; d + 2 <= options.degree; ++d)
      for (Index j = 0; j <= d; ++j)
        powers.emplace_back(j < d ?
                              positions[0] * powers[packed(d - 1, j)] :
                              positions[1] * powers[packed(d - 1, j - 1)]);
    const Index  length = scaled.size() * n;
    const Matrix lowest = interpolation.topRows(n);
    Batch        monomials(n * length, n_lanes);
    for (Index i = 0; i < n; ++i)
      monomials.middleRows(i * length, length) =
        scaled.times_measure(apply_to_blocks(lowest, powers[i])).rowwise() /
        scaled.measure();

    const Batch polynomials =
      cell_polynomials(cells.coarse, options.degree - 2);
    const Batch means = product(as_matrix(monomials, n, length),
                                as_matrix(polynomials, n, length));
    for (Index lane = 0; lane < cells.n_filled; ++lane)
      {
        Matrix &moments = all[lane];
        moments = Matrix::Map(Eigen::VectorXd(means.col(lane)).data(), n, n);
        if (scaling == MomentScaling::l2 || scaling == MomentScaling::l2x10)
          {
            moments.rowwise().normalize();
            moments *= (scaling == MomentScaling::l2 ? 1 : 10) *
                       std::sqrt(scaled.measure()[lane]);
          }
      }
    return all;
  }
} // namespace HctVem
