#include "problem/elasticity.h"

#include "problem/problem_text.h"

namespace HctVem
{
  namespace
  {
    /// The entries of a Material.
    enum ElasticDatum : std::size_t
    {
      young,
      poisson,
      thermal
    };

    constexpr Index zz = packed(2, 2);

    Batch
    shear_modulus(const Material &material)
    {
      return material[young] / (2 + 2 * material[poisson]);
    }

    /// u_x / x. On the axis, that is the derivative.
    Batch
    hoop_strain(const CellPoints &points, const State &state)
    {
      const Batch &radius = points.positions()[0];
      return (radius.rowwise() / points.pieces.diameter() > 1e-8)
        .select(state.values[0] / radius, state.gradients[0][0]);
    }

    constexpr const char *model_key   = "Problem/Elasticity/Model",
                         *young_key   = "Problem/Elasticity/Young modulus",
                         *poisson_key = "Problem/Elasticity/Poisson ratio",
                         *thermal_key = "Problem/Elasticity/Thermal strain";

    Elasticity::Model
    chosen_model(const ProblemText &text)
    {
      return static_cast<Elasticity::Model>(text.choices.at(model_key));
    }

    std::shared_ptr<const Equation>
    read_elasticity(const FieldReader &reader)
    {
      const Elasticity::Model model = chosen_model(reader.text);
      if (reader.mesh.dim == 3 && model != Elasticity::Model::plane_strain)
        refuse(model_key, " is only for the plane, and this mesh is a solid.");

      const RegionalField thermal_strain =
        component(reader.coefficient(
                    thermal_key, one_expression(), {constant_field("zero", 0)}),
                  0);
      if (reader.text.n_eigenvalues > 0 && !thermal_strain.equals(0))
        refuse(thermal_key, " must be 0, since Problem/Eigenvalues is set.");

      return std::make_shared<Elasticity>(
        reader.mesh.dim == 3 ? Elasticity::Model::solid : model,
        component(reader.coefficient(young_key), 0),
        component(reader.coefficient(poisson_key), 0),
        thermal_strain);
    }

    const bool has_elasticity = register_equation(
      {"elasticity",
       read_elasticity,
       {{model_key,
         "plane strain",
         "What a plane mesh stands for. An axisymmetric body turns about the y "
         "axis.",
         {"plane strain", "plane stress", "axisymmetric"}},
        {young_key, "1", "E, by region like Diffusion."},
        {poisson_key, "0.3", "Likewise, above -1 and below 0.5."},
        {thermal_key,
         "0",
         "The coefficient of expansion times the rise in temperature. It is "
         "zero in a region without an entry."}},
       true,
       [](const ProblemText &text) {
         return chosen_model(text) == Elasticity::Model::axisymmetric;
       }});
  } // namespace

  Elasticity::Elasticity(const Model   model,
                         RegionalField young_modulus,
                         RegionalField poisson_ratio,
                         RegionalField thermal_strain)
    : Equation(model == Model::solid ? 3 : 2,
               {{"Young modulus", std::move(young_modulus), true},
                {"Poisson ratio", std::move(poisson_ratio), false},
                {"Thermal strain", std::move(thermal_strain), false}},
               {{"stress", 6}, {"von_mises", 1}})
    , model(model)
  {
  }

  Material
  Elasticity::material(const CellPoints &points) const
  {
    Material values;
    for (const Coefficient &coefficient : coefficients)
      values.push_back(coefficient.field.values(points));

    const auto require = [&](const ElasticDatum datum,
                             const auto        &condition,
                             const char        *fault,
                             const char        *advice) {
      coefficients[datum].field.require(
        values[datum], condition, points, fault, advice);
    };
    require(young, values[young] > 0, " is not positive", "");
    require(poisson, values[poisson] > -1, " is not above -1", "");
    require(poisson,
            values[poisson] < 0.5,
            " is not below 0.5",
            " For an incompressible material, take 0.4999.");
    return values;
  }

  Batch
  Elasticity::dilatation_modulus(const Material &material) const
  {
    const Batch &nu = material[poisson];
    return 2 * shear_modulus(material) * nu /
           (1 - (model == Model::plane_stress ? 1 : 2) * nu);
  }

  TensorBatch
  Elasticity::diffusivity(Material material) const
  {
    return {2 * shear_modulus(material)};
  }

  TensorBatch
  Elasticity::elastic_strain(const CellPoints &points,
                             const Material   &material,
                             const State      &state) const
  {
    TensorBatch strain;
    for (unsigned int i = 0; i < n_components; ++i)
      {
        for (unsigned int j = 0; j < i; ++j)
          strain.emplace_back((state.gradients[i][j] + state.gradients[j][i]) /
                              2);
        strain.emplace_back(state.gradients[i][i] - material[thermal]);
      }

    strain.resize(packed(3), Batch::Zero(points.size(), n_lanes));
    if (model == Model::plane_strain)
      strain[zz] = -material[thermal];
    if (model == Model::axisymmetric)
      strain[zz] = hoop_strain(points, state) - material[thermal];
    return strain;
  }

  Batch
  Elasticity::dilatation(const CellPoints &points,
                         const Material   &material,
                         const State      &state) const
  {
    return trace(elastic_strain(points, material, state));
  }

  TensorBatch
  Elasticity::stress(const CellPoints &points,
                     const Material   &material,
                     const State      &state) const
  {
    TensorBatch result   = elastic_strain(points, material, state);
    const Batch twice_mu = 2 * shear_modulus(material);
    for (Batch &entry : result)
      entry *= twice_mu;

    if (state.projected.rows() > 0)
      {
        const Batch tension = dilatation_modulus(material) * state.projected;
        for (Index d = 0; d < (model == Model::plane_stress ? 2 : 3); ++d)
          result[packed(d, d)] += tension;
      }
    return result;
  }

  Response
  Elasticity::respond(const CellPoints &points,
                      const Material   &material,
                      const State      &state) const
  {
    const TensorBatch sigma = stress(points, material, state);
    Response          response{ByComponent<VectorBatch>(n_components)};
    for (unsigned int i = 0; i < n_components; ++i)
      for (unsigned int j = 0; j < n_components; ++j)
        response.flux[i].push_back(sigma[packed_either(i, j)]);

    // The hoop stress works on the hoop strain v_x / x.
    if (model == Model::axisymmetric)
      response.sink.emplace_back(sigma[zz] / points.positions()[0]);
    return response;
  }

  Batch
  Elasticity::energy_density(const CellPoints &points,
                             const Material   &material,
                             const State      &state,
                             const Response &) const
  {
    const TensorBatch strain = elastic_strain(points, material, state);
    return 2 * shear_modulus(material) * contract(strain, strain) +
           dilatation_modulus(material) * state.projected.square();
  }

  Matrix
  Elasticity::null_space(const Position point) const
  {
    const auto [x, y, z] = point;
    if (model == Model::axisymmetric)
      return Eigen::Vector2d(0, 1);
    if (model == Model::solid)
      return Matrix{
        {1, 0, 0, 0, z, -y}, {0, 1, 0, -z, 0, x}, {0, 0, 1, y, -x, 0}};
    return Matrix{{1, 0, -y}, {0, 1, x}};
  }

  std::vector<Batch>
  Elasticity::output(const CellPoints &points, State state) const
  {
    constexpr double step   = 1e-9;
    Matrix           inside = (1 - step) * points.points;
    inside.leftCols(n_components + 1).array() += step / (n_components + 1);
    TensorBatch s = stress(
      points, unchecked_material({points.cells, points.pieces, inside}), state);

    std::vector<Batch> result{s[0], s[2], s[5], s[1], s[4], s[3]};
    const Batch        mean = trace(s) / 3;
    for (Index d = 0; d < 3; ++d)
      s[packed(d, d)] -= mean;
    result.emplace_back((1.5 * contract(s, s)).sqrt());
    return result;
  }
} // namespace HctVem
