#pragma once

#include "element/affine_batch.h"
#include "element/unknowns.h"

namespace HctVem
{
  /**
   * The energy projection of a virtual function onto P_k plus the harmonic
   * polynomials of the next few degrees. It is computable from the unknowns,
   * since the Laplacians of these polynomials lie in P_{k-2}.
   */
  class EnergyProjector
  {
  public:
    EnergyProjector(const Unknowns &unknowns, unsigned int extra_degrees);

    struct Projection
    {
      /// The projections of the shape functions in `basis`,
      /// [polynomial][unknown].
      Matrix coefficients;

      /// The Dirichlet inner products of these projections.
      Matrix energy;
    };

    /// The constant is fixed by the mean over the cell's boundary.
    Projection
    project(const AffineBatch &map, Index lane) const;

    /// Whether constants are the only functions with a constant projection.
    bool
    separates(const AffineBatch &map, Index lane) const;

    /// The L2 projections onto P_{k-1} of the derivatives by a reference
    /// coordinate.
    Matrix
    projected_derivative(unsigned int direction) const;

    /// All polynomials up to the highest degree.
    const PiecewiseBasis basis;

  private:
    /// An energy-orthonormal basis of the target space without the constants.
    struct Frame
    {
      /// [polynomial][member]
      Matrix members;

      /// The members' Dirichlet inner products with the shape functions,
      /// [member][unknown].
      Matrix products;
    };

    Frame
    frame(const AffineBatch &map, Index lane) const;

    /// An L2-orthonormal basis of what the harmonic polynomials add to P_k.
    Matrix
    harmonic_tails(const Triangle &triangle) const;

    const Unknowns unknowns;
    const Rule     rule;
    Matrix         tail_projection;

    /// The means of a derivative of each shape function times each polynomial,
    /// by parts.
    std::array<Matrix, 2> by_parts;

    /// The polynomials' reference matrices xx, xy + yx, yy with each other and
    /// with the shape functions.
    std::array<Matrix, 3> with_polynomials;
    std::array<Matrix, 3> with_shapes;

    /// The means over each side, [side][function].
    Matrix polynomial_means;
    Matrix shape_means;
  };
} // namespace HctVem
