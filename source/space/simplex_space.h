#pragma once

#include <memory>

#include "space/affine_batch.h"
#include "space/unknowns.h"

namespace HctVem
{
  /**
   * LocalSpace's shortcut for simplices, where all but n = (k - 1)^(dim - 1)
   * functions come from tables. The finite element and the solver both use it.
   *
   * W is the space of continuous piecewise P_k functions on the split, and N
   * holds those whose unknowns all vanish. V(K) is the orthogonal complement
   * of N in the Dirichlet inner product of K. W has a fixed basis: the shape
   * functions psi_i of the regular simplex, then a basis of N.
   *
   * P_k lies in V(K) for every K, and lacks n dimensions. So the shape
   * functions of K are
   * @f[ \varphi_i = \psi_i + \sum_{r < n} C_{ri} z_r, @f]
   * where C vanishes on the unknowns of polynomials, and only the n
   * corrections z_r in N depend on K.
   */
  class SimplexSpace
  {
  public:
    explicit SimplexSpace(const Unknowns &unknowns);

    /// The spaces are immutable and costly to set up, so they are shared.
    static std::shared_ptr<const SimplexSpace>
    get(const Unknowns &unknowns);

    /// The z_r in the basis of N, [r][function], from AffineBatch::metric().
    Batch
    corrections(const Batch &metric) const;

    /// The coefficients in `basis` of the function with the given unknowns.
    Batch
    expand(const Batch &corrections, const Batch &values) const;

    /// A functional's values on the shape functions, from those on `basis`.
    Batch
    contract(const Batch &corrections, const Batch &functional) const;

    /**
     * Write the packed matrix of the form (K grad u, grad v) + (c u, v) to the
     * first rows of @p matrix, for K and c that are constant on each cell. The
     * rows of @p weights are Pieces::pull_back() of K and, optionally,
     * the measure times c.
     */
    void
    form_matrix(const Batch &corrections,
                const Batch &weights,
                Batch       &matrix) const;

    /// `basis` or one of its derivatives at some points, split in two.
    struct Tabulation
    {
      /// [function][point]
      Matrix fixed;
      /// [point][function]
      Matrix null;
    };

    /// Prepare @p values, [point][function of `basis`], for shape_values().
    Tabulation
    tabulate(const Matrix &values) const;

    /// The shape functions of each cell, [function][point].
    Batch
    shape_values(const Batch &corrections, const Tabulation &tabulation) const;

    /// The shape functions of the cell in lane 0 alone.
    Matrix
    first_shape_values(const Batch      &corrections,
                       const Tabulation &tabulation) const;

    const Unknowns unknowns;

    /// The basis of W.
    const PiecewiseBasis basis;

    const Index n_corrections;
    const Index n_null;

  private:
    /// C, its transpose, and C in every lane.
    Matrix annihilator;
    Matrix annihilator_transposed;
    Batch  annihilator_in_lanes;

    // Blocks of the reference matrices. Each row is an entry, and the columns
    // are those of PiecewiseBasis::reference_matrices().
    Matrix correction_system;
    Matrix fixed_fixed;
    Matrix fixed_null;
    Matrix null_null;
  };
} // namespace HctVem
