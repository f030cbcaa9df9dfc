#pragma once

#include "method/integration.h"
#include "method/method.h"
#include "method/projector.h"

namespace HctVem
{
  /**
   * What the virtual element methods that project onto polynomials share.
   * With Pi the energy projection, G the L2 projection of the gradient onto
   * P_{k-1}, and kappa the smallest eigenvalue of K on the cell, the form is
   * @f[ \kappa [(\nabla \Pi u, \nabla \Pi v) + S(u, v)]
   *     + ((K - \kappa) G u, G v) + (c Q u, Q v), @f]
   * and the load is (f, Q v). Q is Pi for the energy load, and otherwise Pi
   * with the true moments up to degree k - 2. G keeps the order for variable K.
   */
  class ProjectedMethod : public Method
  {
  public:
    ProjectedMethod(const MethodOptions &options,
                    const Problem       &problem,
                    const LocalMesh     &mesh,
                    RuleChoice           choice,
                    unsigned int         extra_degrees);

    CellSystem
    cell_system(const CellBatch &cells) const override;

    Lanes
    integrate(Term             term,
              const Integrand &integrand,
              const CellBatch &cells) const override;

    Batch
    expand(const CellBatch &cells, const Batch &values) const override;

    /// The Lagrange interpolant of degree k on each of the cell's triangles.
    Batch
    interpolant(const CellBatch &cells) const override;

    /// The scaled moments against monomials.
    std::vector<Matrix>
    stated_moments(const CellBatch &cells) const override;

  protected:
    using Projection = EnergyProjector::Projection;

    /// Add S to the matrices of the cells.
    virtual void
    stabilize(const CellBatch               &cells,
              const std::vector<Projection> &projections,
              std::vector<Matrix>           &matrices) const = 0;

    /// H, the unit in which a cell's lengths are measured.
    Lanes
    unit_length(const CellBatch &cells) const;

    const MethodOptions options;

  private:
    /// The functions with the given coefficients on the pieces, at the points
    /// of `rule`.
    Matrix
    at_points(const Matrix &coefficients) const;

    const Problem        &problem;
    const double          tile_width;
    const EnergyProjector projector;
    const PiecewiseBasis  basis;
    const Rule            rule;
    const LoadRule        source_rule;
    const LoadRule        coefficient_rule;

    /// `basis` at the points of `rule`.
    const Matrix values;

    const Matrix lattice_points;

    /// From the values at these points to their interpolant in `basis`.
    Matrix interpolation;
  };
} // namespace HctVem
