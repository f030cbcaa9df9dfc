#pragma once

#include "problem/field.h"

namespace HctVem
{
  /// Something for each component of u.
  template <typename T>
  using ByComponent = boost::container::static_vector<T, 3>;

  /// A number for each component of u.
  using Quantity = std::vector<double>;

  /// The values of up to six Equation::coefficients at some points.
  using Material = boost::container::static_vector<Batch, 6>;

  /// u at some points of some cells.
  struct State
  {
    ByComponent<Batch>       values;
    ByComponent<VectorBatch> gradients;

    /// The projection of Equation::dilatation(). No rows stand for zero.
    Batch projected{};
  };

  /// What multiplies the gradient of a test function, and its value.
  struct Response
  {
    /// The rows of F.
    ByComponent<VectorBatch> flux;

    /// S. Components that are missing at the end are zero.
    ByComponent<Batch> sink{};
  };

  /**
   * The physics in -div F + S + c u = f: how the flux F and the sink S depend
   * on u and its gradient at a point. They must be affine, and the linear part
   * of (F, grad v) + (S, v) symmetric. An equation knows no mesh, no method and
   * no solver. The terms c and f are the same for all, and belong to the
   * Problem.
   */
  class Equation
  {
  public:
    struct Coefficient
    {
      /// For messages.
      const char   *name;
      RegionalField field;

      /// Whether material() demands that. Its logarithm is then surveyed too.
      bool is_positive;
    };

    /// What is written to the solution file besides u.
    struct OutputField
    {
      std::string  name;
      unsigned int n_components;
    };

    Equation(const unsigned int       n_components,
             std::vector<Coefficient> coefficients,
             std::vector<OutputField> output_fields)
      : n_components(n_components)
      , coefficients(std::move(coefficients))
      , output_fields(std::move(output_fields))
    {
    }

    virtual ~Equation() = default;

    /// Refuses values that are not finite, or make no sense.
    virtual Material
    material(const CellPoints &points) const = 0;

    /// For points on a boundary, where the coefficients may vanish or be
    /// undefined.
    Material
    unchecked_material(const CellPoints &points) const
    {
      Material values;
      for (const Coefficient &coefficient : coefficients)
        values.push_back(coefficient.field.unchecked_values(points));
      return values;
    }

    virtual Response
    respond(const CellPoints &points,
            const Material   &material,
            const State      &state) const = 0;

    /**
     * The form may have a further term (lambda P g(u), P g(v)), where g is this
     * affine function, and P projects onto P_{k-1} on each cell, with the
     * weight lambda. P lets lambda be huge without locking. respond() must add
     * the term's flux for State::projected.
     */
    virtual Batch
    dilatation(const CellPoints &, const Material &, const State &) const
    {
      return {};
    }

    /// That lambda.
    virtual Batch
    dilatation_modulus(const Material &) const
    {
      return {};
    }

    virtual bool
    has_dilatation() const
    {
      return false;
    }

    /// Twice the stored energy, which errors are compared with.
    virtual Batch
    energy_density(const CellPoints &,
                   const Material &,
                   const State    &state,
                   const Response &response) const
    {
      Batch sum = dot(response.flux[0], state.gradients[0]);
      for (unsigned int c = 1; c < n_components; ++c)
        sum += dot(response.flux[c], state.gradients[c]);
      return sum;
    }

    /// The K of a diffusion that is as stiff as this equation is in its softest
    /// motion. Errors and eigenvalues are estimated on its scale.
    virtual TensorBatch
    diffusivity(Material material) const = 0;

    TensorBatch
    diffusivity_at(const CellPoints &points) const
    {
      return diffusivity(material(points));
    }

    /// The functions that cause no flux, at a point: [component][function].
    virtual Matrix
    null_space(Position) const
    {
      return Matrix::Identity(n_components, n_components);
    }

    /// The components of all `output_fields`. Those that are missing at the end
    /// are zero.
    virtual std::vector<Batch>
    output(const CellPoints &points, State state) const = 0;

    /// Whether u is a scalar and F is diffusivity() times its gradient. Methods
    /// have tables for that.
    virtual bool
    is_diffusion() const
    {
      return false;
    }

    /// Whether, moreover, K is 1.
    virtual bool
    is_laplacian() const
    {
      return false;
    }

    /// Only diffusion has coefficients that may depend on u.
    bool
    is_nonlinear() const
    {
      return std::any_of(coefficients.begin(),
                         coefficients.end(),
                         [](const Coefficient &coefficient) {
                           return coefficient.field.any(&Field::is_nonlinear);
                         });
    }

    bool
    is_constant_on(const CellBatch &cells) const
    {
      return std::all_of(coefficients.begin(),
                         coefficients.end(),
                         [&](const Coefficient &coefficient) {
                           return coefficient.field.is_constant_on(cells);
                         });
    }

    const unsigned int             n_components;
    const std::vector<Coefficient> coefficients;
    const std::vector<OutputField> output_fields;
  };
} // namespace HctVem
