#include "system/projection.h"

#include "system/condensed_matrix.h"

namespace HctVem
{
  CellVectors
  project_on_pieces(const LocalMesh &mesh,
                    const Method    &method,
                    const Integrand &function)
  {
    const ByCellSize<std::pair<Matrix, Matrix>> tables(
      mesh, [&](const RuleChoice choice) {
        const Rule rule = choice.rule(method.piece_degree);
        return std::pair(
          barycentric(rule.points),
          orthonormal_projection(mesh.dim, method.piece_degree, rule));
      });
    CellVectors result(
      mesh, [&](const Split &split) { return method.n_coefficients(split); });
    mesh.for_each_batch([&](const CellBatch &cells) {
      const auto &[points, projection] = tables[cells];
      result[cells]                    = apply_to_blocks(
        projection, function({cells, method.pieces(cells), points}));
    });
    return result;
  }

  WholeVector
  project_on_space(const DiscreteProblem &discrete,
                   const WholeVectors    &vectors,
                   const MethodOptions   &options,
                   const CellVectors     &pieces)
  {
    // This problem's form is (rho(u) rate, v).
    Problem mass = discrete.problem.mass();
    mass.density =
      discrete.problem.is_transient() ?
        mass.reaction :
        RegionalField{std::vector(discrete.problem.reaction.fields.size(),
                                  constant_field("one", 1))};
    mass.reaction = mass.components[0].source;
    const Transport form(discrete.mesh, mass, discrete.method, options);

    const WholeVector load = vectors.assemble([&](const std::size_t batch) {
      const CellBatch cells = discrete.mesh.batch(batch);
      return discrete.method.test(cells, {}, [&](const Batch &) {
        return form.residual(cells, {pieces[cells], pieces[cells]});
      });
    });
    WholeVector       x    = vectors.zero();
    if (vectors.norm(load) == 0)
      return x;

    const Constraints no_constraints(discrete.skeleton);
    CondensedMatrix   matrix(
      discrete, vectors, no_constraints, form.is_symmetric);
    matrix.assemble(
      [&](const CellBatch &cells) {
        return form.derivative(cells, {pieces[cells], {}, {}, 1}, true);
      },
      {});
    matrix.solve(x, load, 1e-13);
    return x;
  }
} // namespace HctVem
