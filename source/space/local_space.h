#pragma once

#include <mutex>

#include "space/pieces.h"
#include "space/unknowns.h"

namespace HctVem
{
  /// P_k on the reference triangle, in the basis that LocalSpace eliminates
  /// from: first the bubbles, then a function for each node on the boundary.
  struct PieceBasis
  {
    explicit PieceBasis(const Unknowns &unknowns);

    const Unknowns unknowns;
    const Index    size;
    const Index    n_bubbles;

    /// [Dubiner's polynomial][function], and its transpose.
    Matrix coefficients;
    Matrix transposed;

    /// The packed means of u_x v_x, u_x v_y + u_y v_x and u_y v_y, as columns.
    Matrix stiffness;

    /// What a curved piece needs in place of these means.
    struct Quadrature
    {
      Matrix points;

      /// The terms of `stiffness`, with a block of columns for each.
      Matrix stiffness;

      /// The weighted values, [function][point].
      Matrix values;

      /// The polynomials of degree k - 2 in monomials(),
      /// [monomial][polynomial].
      Matrix to_monomials;
    };

    /// Made on first use, since it is large.
    const Quadrature &
    quadrature() const;

  private:
    mutable std::once_flag has_quadrature;
    mutable Quadrature     tables;
  };

  /**
   * The space V(K) of Xu and Zhang, on any split of the cells K of a batch.
   *
   * Let W be the continuous piecewise P_k functions, and W0 those that vanish
   * on the boundary of K. A function v in W belongs to V(K) if some p in
   * P_{k-2} has
   * @f[ (\nabla v, \nabla w) = (p, w) \quad\text{for all } w \in W_0. @f]
   * So v is fixed by p and by its values on the boundary. These are the
   * unknowns here, in the order of Unknowns, with the coefficients of p where
   * that has the moments. The basis of p is cell_polynomials() times k^2 / |K|,
   * which gives all shape functions energies of a like size.
   *
   * On a curved cell, W is mapped from the reference triangle, while the
   * products and P_{k-2} are those of the true cell.
   *
   * The constructor borders the Laplace matrix of W with the products -(p, w),
   * and eliminates W0: first each piece's bubbles, then the nodes on inner
   * edges. The shape functions of the boundary are then discretely harmonic,
   * and hence orthogonal in energy to those of the interior.
   */
  class LocalSpace
  {
  public:
    /// Both arguments must outlive this object.
    LocalSpace(const PieceBasis &basis, const Pieces &pieces);

    /// Write the packed matrix of (grad u, grad v) to the first rows of
    /// @p matrix.
    void
    laplace_matrix(Batch &matrix) const;

    /// The function with the given unknowns, in Dubiner's basis:
    /// [piece][polynomial].
    Batch
    expand(const Batch &values) const;

    /// A functional's values on the shape functions, from those on the pieces'
    /// polynomials. This is the transpose of expand().
    Batch
    contract(const Batch &functional) const;

    /// All shape functions on one piece, [function][polynomial].
    Batch
    shape_functions(Index piece) const;

    /**
     * The unknowns of the function whose p is the L2 projection of f.
     * @p node_values are at each piece's Unknowns::boundary_points(), and
     * @p source holds the integrals of f times the pieces' polynomials.
     */
    Batch
    interpolate(const Batch &node_values, const Batch &source) const;

    const PieceBasis &basis;
    const Pieces     &pieces;

    /// The number of unknowns.
    const Index size;

  private:
    void
    number_nodes();

    /// The packed products of a piece's functions with each other, and with p.
    Batch
    straight_products(Index piece, const Batch &p) const;

    Batch
    curved_products(Index piece, const Batch &p) const;

    void
    add_piece(Index piece);

    /// The nodes on inner edges, and the centroid.
    const Index n_inner;

    /// What a piece keeps after its bubbles: its boundary nodes, and p.
    const Index n_kept;

    /// For each piece and what it keeps, the row in `system`.
    std::vector<Index> rows;

    /// cell_polynomials() of degree k - 2.
    Batch polynomials;

    /// For curved pieces, the identity pulled back at the quadrature's points.
    TensorBatch curved_metric;

    /// Packed, with the inner nodes before the unknowns.
    Batch system;

    /// What condense() returned for each piece, and for `system`.
    std::vector<Batch> bubble_couplings;
    Batch              inner_coupling;
  };
} // namespace HctVem
