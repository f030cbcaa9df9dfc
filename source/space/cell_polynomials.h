#pragma once

#include "space/pieces.h"

namespace HctVem
{
  /**
   * A basis of P_degree on each cell, whose products have the identity matrix
   * as their means. It is sorted by degree and starts with 1. The result holds
   * the coefficients in each piece's Dubiner basis:
   * [function][piece][polynomial].
   *
   * Monomials would lose their digits on a thin or slanted cell. So the cell is
   * first stretched until its moments of inertia are equal. Then each function
   * is an earlier one times a coordinate, made orthogonal to all before it.
   * This is Arnoldi's process, which never forms an ill-conditioned basis; see
   * Brubeck, Nakatsukasa and Trefethen, "Vandermonde with Arnoldi".
   */
  Batch
  cell_polynomials(const Pieces &pieces, unsigned int degree);

  /// The @p n functions of cell_polynomials() in one lane,
  /// [piece][polynomial][function].
  inline Matrix
  members_in_lane(const Batch &polynomials, const Index lane, const Index n)
  {
    return Matrix::Map(Eigen::VectorXd(polynomials.col(lane)).data(),
                       n,
                       polynomials.rows() / n)
      .transpose();
  }
} // namespace HctVem
