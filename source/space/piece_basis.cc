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
      const unsigned int k = unknowns.degree(), dim = unknowns.dim;
      const Rule         rule = simplex_rule(dim, 2 * k + (dim == 2 ? 9 : 5));
      tables                  = {
                         tabulate(rule), transposed * orthonormal_projection(dim, k, rule), {}};
      if (k == 1)
        return;

      VectorBatch points;
      for (unsigned int d = 1; d <= dim; ++d)
        points.push_back(in_all_lanes(tables.points.col(d)));
      const Eigen::VectorXd values = monomials(points, k - 2).col(0);
      tables.to_monomials =
        Matrix(
          Matrix::Map(values.data(), unknowns.n_interior(), rule.weights.size())
            .transpose())
          .householderQr()
          .solve(orthonormal_values(dim, k - 2, rule.points));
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
    const Index                  n   = points[0].rows();
    const std::vector<Exponents> all = exponents(points.size(), degree);
    const double centre = 1. / static_cast<double>(points.size() + 1);
    Batch values = Batch::Ones(static_cast<Index>(all.size()) * n, n_lanes);
    for (Index i = 0; i * n < values.rows(); ++i)
      for (std::size_t d = 0; d < points.size(); ++d)
        for (unsigned int power = 0; power < all[i][d]; ++power)
          values.middleRows(i * n, n) *= points[d] - centre;
    return values;
  }
} // namespace HctVem
