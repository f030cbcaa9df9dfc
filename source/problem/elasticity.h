#pragma once

#include "problem/equation.h"

namespace HctVem
{
  /**
   * Hooke's law for an isotropic solid with the thermal strain theta:
   * @f[ \sigma = 2 \mu (\varepsilon - \theta I)
   *             + \lambda P (\operatorname{tr} \varepsilon - 3 \theta) I. @f]
   * The models of the plane differ in the normal strain across it.
   */
  class Elasticity : public Equation
  {
  public:
    /// In the order of the parameter's choices.
    enum class Model
    {
      plane_strain,
      plane_stress,
      axisymmetric,
      solid
    };

    Elasticity(Model         model,
               RegionalField young_modulus,
               RegionalField poisson_ratio,
               RegionalField thermal_strain);

    static bool
    is(const Equation &equation)
    {
      return dynamic_cast<const Elasticity *>(&equation) != nullptr;
    }

    Material
    material(const CellPoints &points) const override;

    Response
    respond(const CellPoints &points,
            const Material   &material,
            const State      &state) const override;

    Batch
    dilatation(const CellPoints &points,
               const Material   &material,
               const State      &state) const override;

    Batch
    dilatation_modulus(const Material &material) const override;

    bool
    has_dilatation() const override
    {
      return true;
    }

    Batch
    energy_density(const CellPoints &points,
                   const Material   &material,
                   const State      &state,
                   const Response &) const override;

    /// 2 mu.
    TensorBatch
    diffusivity(Material material) const override;

    /// The shifts, and then the rotations about the axes. The plane turns only
    /// about z, and a body of revolution can only shift along y.
    Matrix
    null_space(Position point) const override;

    /// The stresses xx, yy, zz, xy, yz and xz, and then von Mises's. A point on
    /// a side has the material of its own piece.
    std::vector<Batch>
    output(const CellPoints &points, State state) const override;

    /// The last one's place there.
    static constexpr std::size_t von_mises = 6;

  private:
    const Model model;

    /// The strain less theta I. In plane stress the entry zz is left zero,
    /// since lambda accounts for it.
    TensorBatch
    elastic_strain(const CellPoints &points,
                   const Material   &material,
                   const State      &state) const;

    TensorBatch
    stress(const CellPoints &points,
           const Material   &material,
           const State      &state) const;
  };
} // namespace HctVem
