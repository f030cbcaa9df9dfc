#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "space/elimination_plan.h"

namespace HctVem
{
  /// Lagrange's basis of P_k at Unknowns::nodes(), with the tables that
  /// LocalSpace needs on each piece. The bubbles come first.
  class PieceBasis
  {
  public:
    explicit PieceBasis(const Unknowns &unknowns);

    /// The functions at the points of a rule, as forms.h takes them.
    struct Tabulation
    {
      Rule rule;
      /// In barycentric coordinates.
      Matrix points;
      Batch  values;
      Batch  gradients;
    };

    Tabulation
    tabulate(const Rule &rule) const;

    /// What a curved piece needs in place of `stiffness`.
    struct Quadrature : Tabulation
    {
      /// The weighted values, [function][point].
      Matrix weights;
      /// The polynomials of degree k - 2 in monomials(),
      /// [monomial][polynomial].
      Matrix to_monomials;
    };

    /// Made on first use.
    const Quadrature &
    quadrature() const;

    /// It is kept if all the cells have the same split.
    std::shared_ptr<const EliminationPlan>
    plan_for(const Pieces &pieces) const;

    const Unknowns unknowns;
    const Index    size;

    /// [Dubiner's polynomial][function], and its transpose.
    const Matrix coefficients;
    const Matrix transposed;

    /// The packed PiecewiseBasis::reference_matrices(), as columns.
    Matrix stiffness;

    /// In a solid, the basis on the triangles of its faces.
    std::unique_ptr<const PieceBasis> of_faces;

  private:
    mutable std::once_flag has_quadrature;
    mutable Quadrature     tables;

    mutable std::mutex                                              mutex;
    mutable std::map<Split, std::shared_ptr<const EliminationPlan>> plans;
  };

  /// Those about the reference simplex's centre, [monomial][point].
  Batch
  monomials(const VectorBatch &points, Index degree);
} // namespace HctVem
