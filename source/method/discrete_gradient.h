#pragma once

#include "method/projector.h"

/**
 * What stands in for the gradient of a virtual function on one polygon.
 *
 * Piecewise polynomials are written in Dubiner's basis on each piece, divided
 * by the root of the piece's area. That basis is orthonormal in L2, so an L2
 * projection is a Euclidean one.
 */
namespace HctVem
{
  struct DiscreteGradient
  {
    /// One component on all pieces.
    auto
    component(const Index direction)
    {
      const Index n = coefficients.rows() / 2;
      return coefficients.middleRows(direction * n, n);
    }

    /// One component times the root of the piece's area, [point][unknown].
    /// @p polynomials is Dubiner's basis there, of `degree` or more.
    Matrix
    values(const Matrix &polynomials, Index direction, Index piece) const;

    unsigned int degree = 0;

    /// [direction][piece][polynomial] for the rows, and a column for each
    /// unknown.
    Matrix coefficients;
  };

  /// An orthonormal basis of P_degree on the cell, from its @p members as in
  /// Projection. Those may go on to higher degrees.
  Matrix
  orthonormal_polynomials(const Pieces &pieces,
                          Index         lane,
                          const Matrix &members,
                          unsigned int  degree);

  /**
   * With Q the L2 projection onto P_k, the piecewise polynomial field g with
   * @f[ (g, s) = (\nabla Q v, s) + \langle v - Q v, s \cdot n \rangle @f]
   * for all such fields s. The last integral is over the cell's boundary.
   *
   * Let s have no normal jumps between the pieces, and let v - Q v be
   * orthogonal to its divergence. Then integration by parts turns the right
   * side into (grad v, s). So g and grad v have the same projection onto any
   * space of such fields, and that of g is computable.
   */
  class BrokenGradient
  {
  public:
    BrokenGradient(const Unknowns &unknowns, unsigned int highest_degree);

    /// For a @p degree from k - 1, and a @p projection onto P_k.
    DiscreteGradient
    operator()(const Pieces                      &pieces,
               Index                              lane,
               const EnergyProjector::Projection &projection,
               unsigned int                       degree) const;

    /// side_moments() up to the highest degree.
    const std::array<Matrix, 3> with_shapes;

  private:
    const Unknowns unknowns;
  };
} // namespace HctVem
