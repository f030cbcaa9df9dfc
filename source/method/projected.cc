#include "method/projected.h"

namespace HctVem
{
  ProjectedMethod::ProjectedMethod(const MethodOptions &options,
                                   const Problem       &problem,
                                   const LocalMesh     &mesh,
                                   const unsigned int   extra_degrees)
    : Method({equidistant_nodes(options.degree)})
    , options(options)
    , problem(problem)
    , tile_width(mesh.mesh.tile_width)
    , projector(unknowns, extra_degrees)
    , rule(
        symmetric_rule(data_exactness(projector.basis.degree, mesh.whole_size)))
    , source_rule(LoadRule::for_source(projector.basis,
                                       options.degree,
                                       options.interpolated_load,
                                       mesh.whole_size))
    , coefficient_rule(LoadRule::quadrature(projector.basis, rule))
    , values(projector.basis.values(rule.points))
    , lattice_points(barycentric(lattice(options.degree)))
    , interpolation(Matrix::Zero(projector.basis.size(), lattice_points.rows()))
  {
    interpolation.topRows(lattice_points.rows()) =
      orthonormal_interpolation(options.degree);
    for (unsigned int d = 0; d < 2; ++d)
      derivatives[d] = orthonormal_values(options.degree - 1, rule.points) *
                       projector.projected_derivative(d);
  }

  CellSystem
  ProjectedMethod::cell_system(const CellBatch &cells) const
  {
    TensorBatch rest = problem.diffusion_values(cells, coefficient_rule.points);
    const Lanes kappa     = smallest_eigenvalue(rest).colwise().minCoeff();
    const bool  is_scalar = problem.has_constant_diffusion_on(cells) &&
                           (rest[0] == rest[2] && rest[1] == 0).all();
    rest[0].rowwise() -= kappa;
    rest[2].rowwise() -= kappa;
    rest = cells.map.pull_back(rest);

    const Batch reaction =
      problem.reaction.values(cells, coefficient_rule.points);
    const Batch reaction_moments = coefficient_rule.integrate(reaction, cells);
    const Batch source_moments   = source_rule.integrate(problem.source, cells);

    CellSystem system(unknowns.size());
    system.may_be_indefinite = reaction.minCoeff() < 0;
    for (Index lane = 0; lane < n_lanes; ++lane)
      {
        const auto weighted = [&](const Batch  &field,
                                  const Matrix &table) -> Matrix {
          return (field.col(lane) * rule.weights.array())
                   .matrix()
                   .asDiagonal() *
                 table;
        };

        auto [test, matrix] = projector.project(cells.map, lane);
        stabilize(cells.map.triangle(lane), test, matrix);
        matrix *= kappa[lane];
        for (unsigned int d = 0; d < 2 && !is_scalar; ++d)
          matrix += derivatives[d].transpose() *
                    Matrix(weighted(rest[d], derivatives[0]) +
                           weighted(rest[d + 1], derivatives[1]));

        if (!options.energy_load)
          test.topRows(unknowns.n_interior()).setIdentity();
        if ((reaction.col(lane) != 0).any())
          {
            const Matrix test_values = values * test;
            matrix += cells.map.area[lane] * test_values.transpose() *
                      weighted(reaction, test_values);
          }

        for (Index i = 0; i < system.size; ++i)
          {
            system.entries.col(lane).segment(packed(i), i + 1) =
              matrix.row(i).head(i + 1);
            system.load()(i, lane) =
              test.col(i).dot(source_moments.col(lane).matrix());
            system.constant_response()(i, lane) =
              test.col(i).dot(reaction_moments.col(lane).matrix());
          }
      }
    return system;
  }

  Batch
  ProjectedMethod::expand(const CellBatch &cells,
                          const Batch     &unknown_values) const
  {
    Batch coefficients(basis().size(), n_lanes);
    for (Index lane = 0; lane < n_lanes; ++lane)
      coefficients.col(lane) = projector.project(cells.map, lane).coefficients *
                               Eigen::VectorXd(unknown_values.col(lane));
    return coefficients;
  }

  Batch
  ProjectedMethod::interpolant(const CellBatch &cells) const
  {
    return apply(
      interpolation,
      problem.exact_solution.unchecked_values(cells, lattice_points));
  }

  double
  ProjectedMethod::unit_length(const Triangle &triangle) const
  {
    return options.moment_scaling != MomentScaling::diameter && tile_width > 0 ?
             tile_width :
             triangle.diameter();
  }

  std::optional<Matrix>
  ProjectedMethod::stated_moments(const Triangle &triangle) const
  {
    const double   unit = unit_length(triangle);
    const Triangle scaled{
      {{{0, 0},
        1 / unit * (triangle.corners[1] - triangle.corners[0]),
        1 / unit * (triangle.corners[2] - triangle.corners[0])}}};

    // The monomials about the centre, in the orthonormal basis.
    Matrix monomials(unknowns.n_interior(), lattice_points.rows());
    for (Index q = 0; q < monomials.cols(); ++q)
      {
        const Position p =
          scaled.from_reference({lattice_points(q, 1), lattice_points(q, 2)}) -
          scaled.centre();
        for (Index d = 0; d + 2 <= options.degree; ++d)
          for (Index j = 0; j <= d; ++j)
            monomials(packed(d, j), q) =
              d == 0 ? 1 :
              j < d  ? p.x * monomials(packed(d - 1, j), q) :
                       p.y * monomials(packed(d - 1, j - 1), q);
      }
    Matrix moments =
      monomials * interpolation.topRows(unknowns.n_interior()).transpose();

    if (options.moment_scaling == MomentScaling::l2 ||
        options.moment_scaling == MomentScaling::l2x10)
      {
        moments.rowwise().normalize();
        moments *= (options.moment_scaling == MomentScaling::l2 ? 1 : 10) *
                   std::sqrt(scaled.area());
      }
    return moments;
  }
} // namespace HctVem
