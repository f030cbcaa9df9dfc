#include "problem/problem.h"

#include "base/error.h"
#include "base/text.h"
#include "mesh/local_mesh.h"
#include "problem/diffusion.h"
#include "space/rules.h"

namespace HctVem
{

  PointTerm::Data
  PointTerm::at(const double u, const double load) const
  {
    const Tangent data = tangent(Eigen::ArrayXd::Constant(1, u),
                                 load,
                                 [&](const Field &field, const Dependence &on) {
                                   return Eigen::ArrayXd::Constant(
                                     1, value_at(field, position, dim, {}, on));
                                 });
    return {data.value[0], data.alpha[0]};
  }

  bool
  Problem::is_poisson() const
  {
    return equation->is_laplacian() && reaction.equals(0) &&
           components[0].points.empty();
  }

  Batch
  Problem::density_values(const CellPoints &points) const
  {
    Batch values = density.values(points);
    if (values.minCoeff() <= 0)
      {
        const auto [q, lane, position] = find_violation(values > 0, points);
        refuse(density.fields[points.cells.cell(lane).region]->name,
               " is not positive at ",
               position,
               ", where it is ",
               values(q, lane),
               ".");
      }
    return values;
  }

  Problem
  Problem::mass() const
  {
    Problem result;
    result.equation = make_diffusion({}, equation->n_components);
    result.reaction = density;
    for (const ComponentData &data : components)
      {
        ComponentData &own = result.components.emplace_back();
        own.index          = data.index;
        own.source.fields.assign(density.fields.size(),
                                 constant_field("zero", 0));
      }
    return result;
  }

  Lanes
  Problem::incompressibility(const CellBatch &cells) const
  {
    if (!equation->has_dilatation())
      return Lanes::Zero();
    const Matrix centre =
      barycentric(Points{reference_simplex(cells.mesh.dim).centre()});
    const Material material = equation->material({cells, cells.coarse, centre});
    return cells.coarse.mean(
      equation->dilatation_modulus(material) /
      smallest_eigenvalue(equation->diffusivity(material)));
  }

  void
  Problem::check(const LocalMesh &mesh) const
  {
    // Assembly checks every point that it uses. This is the early warning.
    const Matrix      reference = barycentric(simplex_rule(mesh.dim, 4).points);
    const std::size_t n         = mesh.batches.size();
    for (std::size_t batch = 0; batch < n; batch += 1 + n / 500)
      {
        const CellBatch  cells  = mesh.batch(batch);
        const Pieces    &pieces = cells.pieces();
        const CellPoints points(cells, pieces, reference);
        equation->material(points);
        if (n_eigenvalues > 0)
          density_values(points);
        reaction.values(points);
        for (const ComponentData &data : components)
          {
            data.source.values(points);
            if (data.exact_solution.is_given())
              data.exact_solution.values(points);
            for (const RegionalField &derivative : data.exact_gradient)
              derivative.values(points);
          }
      }

    const Points with_corners = lattice(mesh.dim - 1, 2),
                 inside{{0.1, 0.8}, {0.9, 0.05}};
    for (const ComponentData &data : components)
      for (const PointTerm &term : data.points)
        if (!term.is_nonlinear())
          term.at();
    for (const ComponentData &data : components)
      for (const Face &face : mesh.faces)
        {
          const BoundaryCondition &condition = data.conditions[face.label];
          for (const FieldPointer &field : {condition.value, condition.alpha})
            if (field)
              values_on(
                *field, face, condition.is_dirichlet ? with_corners : inside);
        }
  }

} // namespace HctVem
