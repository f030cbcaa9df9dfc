#pragma once

#include "space/pieces.h"
#include "space/unknowns.h"

namespace HctVem
{
  /// For each side of the reference triangle, the means of Dubiner's
  /// polynomials times the side's shape functions, [polynomial][node].
  std::array<Matrix, 3>
  side_moments(const Unknowns &unknowns, unsigned int degree);

  /// The derivative of a piece's polynomials, as ones of a degree less.
  Matrix
  piece_derivative(const AffineBatch &piece,
                   Index              lane,
                   unsigned int       degree,
                   unsigned int       direction);

  /**
   * The energy projection of a virtual function onto P_k plus the harmonic
   * polynomials of the next few degrees. It is computable from the unknowns,
   * since the Laplacians of these polynomials lie in P_{k-2}.
   *
   * The members of that space are cell_polynomials() and then the harmonic
   * ones. The interior unknowns are the means against the first of them.
   */
  class EnergyProjector
  {
  public:
    EnergyProjector(const Unknowns &unknowns, unsigned int extra_degrees);

    /// What the projection is on one cell.
    struct Projection
    {
      /// The members on the pieces, [piece][polynomial of `degree`][member].
      Matrix members;

      /// The projections of the shape functions, [member][unknown]. The
      /// constant is fixed by the mean over the cell's boundary.
      Matrix coefficients;

      /// The same with the shape functions' own moments up to degree k - 2. It
      /// is their L2 projection in the enhanced space.
      Matrix l2_coefficients;

      /// The Dirichlet inner products of the energy projections.
      Matrix energy;

      /// The L2 projections onto P_{k-1} of the shape functions' two
      /// derivatives, [member][unknown].
      std::array<Matrix, 2> gradient;

      /// [unknown][member]. Of the harmonic members, only the interior ones are
      /// set.
      Matrix unknowns_of_members;
    };

    /// For the first @p n lanes.
    std::vector<Projection>
    project(const Pieces &pieces, Index n) const;

    /// The first of @p n lanes on which more than the constants have a constant
    /// projection, or @p n.
    Index
    first_with_kernel(const Pieces &pieces, Index n) const;

    /// The highest degree of a member.
    const unsigned int degree;

  private:
    class OnCell;

    const Unknowns unknowns;

    /// For the harmonic members: points on a piece, and the map from values to
    /// coefficients.
    const Rule rule;
    Matrix     to_coefficients;

    /// The shape functions along a side, [point of `line`][node].
    const LineRule line;
    const Matrix   shapes;

    /// For Dubiner's basis of P_k: side_moments(), and the values at each
    /// side's nodes.
    const std::array<Matrix, 3> with_shapes;
    std::array<Matrix, 3>       at_nodes;
  };
} // namespace HctVem
