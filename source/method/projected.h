#pragma once

#include "method/discrete_gradient.h"
#include "method/integration.h"
#include "method/method.h"

namespace HctVem
{
  /**
   * What the methods share that know a virtual function only by projections.
   * Each gives a form L for the Laplacian and a discrete gradient G. With kappa
   * the smallest eigenvalue of K on the cell, the whole form is
   * @f[ \kappa L(u, v) + ((K - \kappa) G u, G v) + (c T u, T v), @f]
   * and the load is (f, T v). The solution is the energy projection Pi u. T is
   * Pi for the energy load, and otherwise the L2 projection Q.
   */
  class ProjectedMethod : public Method
  {
  public:
    ProjectedMethod(const MethodOptions &options,
                    const Problem       &problem,
                    const LocalMesh     &mesh,
                    RuleChoice           choice,
                    unsigned int         extra_degrees = 0);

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

    /// The moments against monomials, with the scaling `diameter`.
    std::vector<Matrix>
    stated_moments(const CellBatch &cells) const override
    {
      return scaled_moments(cells, MomentScaling::diameter);
    }

  protected:
    using Projection = EnergyProjector::Projection;

    /// L and G on one cell.
    struct Form
    {
      Matrix           laplacian;
      DiscreteGradient gradient;
    };

    /// For each cell. Here L is (grad Pi u, grad Pi v), and G is the L2
    /// projection of the gradient onto P_{k-1}, which keeps the order for any
    /// K.
    virtual std::vector<Form>
    forms(const CellBatch               &cells,
          const std::vector<Projection> &projections) const;

    /// H, the unit in which a cell's lengths are measured.
    Lanes
    unit_length(const CellBatch &cells, MomentScaling scaling) const;

    /// From the interior unknowns to the moments against monomials.
    std::vector<Matrix>
    scaled_moments(const CellBatch &cells, MomentScaling scaling) const;

    const MethodOptions options;

  private:
    /// The first two terms, for each cell.
    std::vector<Matrix>
    diffusion(const CellBatch &cells, const std::vector<Form> &forms) const;

    /// The functions with the given coefficients on the pieces, at the points
    /// of `rule`.
    Matrix
    at_points(const Matrix &coefficients) const;

    const Problem        &problem;
    const RuleChoice      choice;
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

  /// MethodKind::make for a ProjectedMethod with no further arguments.
  template <typename Derived>
  std::unique_ptr<Method>
  make_projected(const MethodOptions &options,
                 const Problem       &problem,
                 const LocalMesh     &mesh,
                 const RuleChoice     choice)
  {
    return std::make_unique<Derived>(options, problem, mesh, choice);
  }
} // namespace HctVem
