#include "space/piece_basis.h"

#include <Eigen/QR>

namespace HctVem
{
  PieceBasis::PieceBasis(const Unknowns &unknowns)
    : unknowns(unknowns)
    , size(n_polynomials(unknowns.dim, unknowns.degree()))
    , coefficients(orthonormal_interpolation(
        unknowns.dim, unknowns.degree(), unknowns.nodes(unknowns.dim)))
    , transposed(coefficients.transpose())
    , stiffness(packed(size), packed(unknowns.dim) + 1)
  {
    const auto matrices =
      PiecewiseBasis::polynomials(unknowns.dim, unknowns.degree())
        .combined(coefficients)
        .reference_matrices();
    for (Index c = 0; c < stiffness.cols(); ++c)
      stiffness.col(c) = lower_entries(matrices[c]);
    if (unknowns.dim == 3)
      of_faces = std::make_unique<PieceBasis>(Unknowns{unknowns.edge_nodes});
  }

  PieceBasis::Tabulation
  PieceBasis::tabulate(const Rule &rule) const
  {
    const PiecewiseBasis functions =
      PiecewiseBasis::polynomials(unknowns.dim, unknowns.degree())
        .combined(coefficients);
    return {rule,
            barycentric(rule.points),
            in_all_lanes(functions.values(rule.points).transpose()),
            in_all_lanes(functions.gradients(rule.points).transpose())};
  }

  const PieceBasis::Quadrature &
  PieceBasis::quadrature() const
  {
    std::call_once(has_quadrature, [&] {
      const unsigned int k    = unknowns.degree();
      const Rule         rule = simplex_rule(2, 2 * k + 9);
      tables                  = {
                         tabulate(rule), transposed * orthonormal_projection(2, k, rule), {}};
      if (k == 1)
        return;

      const Eigen::VectorXd values =
        monomials({in_all_lanes(tables.points.col(1)),
                   in_all_lanes(tables.points.col(2))},
                  k - 2)
          .col(0);
      tables.to_monomials =
        Matrix(
          Matrix::Map(values.data(), unknowns.n_interior(), rule.weights.size())
            .transpose())
          .householderQr()
          .solve(orthonormal_values(2, k - 2, rule.points));
    });
    return tables;
  }

  std::shared_ptr<const EliminationPlan>
  PieceBasis::plan_for(const Pieces &pieces) const
  {
    if (pieces.n_splits > 1)
      return std::make_shared<EliminationPlan>(unknowns, pieces);

    const std::lock_guard<std::mutex> lock(mutex);
    auto                             &plan = plans[pieces.split];
    if (!plan)
      plan = std::make_shared<EliminationPlan>(unknowns, pieces);
    return plan;
  }

  Batch
  monomials(const VectorBatch &points, const Index degree)
  {
    const Index n      = points[0].rows();
    Batch       values = Batch::Ones(n_polynomials(2, degree) * n, n_lanes);
    for (Index d = 1; d <= degree; ++d)
      for (Index j = 0; j <= d; ++j)
        values.middleRows(packed(d, j) * n, n) =
          (points[j < d ? 0 : 1] - 1. / 3) *
          values.middleRows(packed(d - 1, std::min(j, d - 1)) * n, n);
    return values;
  }
} // namespace HctVem
