#include "problem/problem.h"

#include "base/error.h"
#include "base/text.h"
#include "mesh/local_mesh.h"
#include "problem/diffusion.h"
#include "space/rules.h"

namespace HctVem
{

  namespace
  {
    template <typename Property>
    bool
    any_field(const std::vector<const RegionalField *> &fields,
              const Property                            property)
    {
      return std::any_of(
        fields.begin(), fields.end(), [&](const RegionalField *field) {
          return field->any(property);
        });
    }
  } // namespace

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

  std::vector<const RegionalField *>
  Problem::coefficients() const
  {
    std::vector<const RegionalField *> all{&reaction, &density};
    for (const RegionalField &component : velocity)
      all.push_back(&component);
    for (const Equation::Coefficient &coefficient : equation->coefficients)
      all.push_back(&coefficient.field);
    return all;
  }

  bool
  Problem::is_nonlinear() const
  {
    const ComponentData &data = components[0];
    return any_field(coefficients(), &Field::is_nonlinear) ||
           data.source.any(&Field::is_nonlinear) ||
           data.any_condition(std::mem_fn(&BoundaryCondition::is_nonlinear));
  }

  bool
  Problem::is_symmetric() const
  {
    return velocity.empty() && !equation->is_nonlinear() &&
           !any_field({&reaction, &density, &components[0].source},
                      &Field::uses_gradient);
  }

  bool
  Problem::has_fixed_matrices() const
  {
    return !is_nonlinear() && !any_field(coefficients(), &Field::uses_time) &&
           !components[0].any_condition([](const BoundaryCondition &condition) {
             return condition.alpha && condition.alpha->uses_time;
           });
  }

  bool
  Problem::is_poisson() const
  {
    return is_plain() && equation->is_laplacian() && reaction.equals(0) &&
           components[0].points.empty();
  }

  Batch
  Problem::density_values(const CellPoints &points) const
  {
    Batch values = density.values(points);
    density.require(values, values > 0, points, " is not positive");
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
        own.source.fields.assign(reaction.fields.size(),
                                 constant_field("zero", 0));
      }
    return result;
  }

  Lanes
  Problem::incompressibility(const CellBatch &cells) const
  {
    if (!equation->has_dilatation())
      return Lanes::Zero();
    const Matrix   centre   = centre_point(cells.mesh.dim);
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
        const auto       check = [&](const RegionalField &field) {
          if (field.is_given() && !field.any(&Field::is_nonlinear))
            field.values(points);
        };
        if (!equation->is_nonlinear())
          equation->material(points);
        if (density.is_given() && !density.any(&Field::is_nonlinear))
          density_values(points);
        check(reaction);
        check(initial_value);
        std::for_each(velocity.begin(), velocity.end(), check);
        for (const ComponentData &data : components)
          {
            check(data.source);
            check(data.exact_solution);
            std::for_each(
              data.exact_gradient.begin(), data.exact_gradient.end(), check);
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
            if (field && !field->uses_u)
              values_on(
                *field, face, condition.is_dirichlet ? with_corners : inside);
        }
  }

} // namespace HctVem
