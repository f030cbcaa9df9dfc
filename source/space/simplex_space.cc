#include "space/simplex_space.h"
#include "space/node_numbering.h"

#include <Eigen/Cholesky>
#include <Eigen/QR>

#include <map>
#include <mutex>

namespace HctVem
{
  namespace
  {
    /// The Lagrange basis of W.
    PiecewiseBasis
    nodal_basis(const Unknowns &unknowns)
    {
      const unsigned int dim = unknowns.dim;
      const Matrix       lagrange =
        orthonormal_interpolation(dim, unknowns.degree(), unknowns.nodes(dim));
      const NodeNumbers nodes = number_nodes(unknowns, Split::of_simplex(dim));

      PiecewiseBasis basis{unknowns.degree(), simplex_pieces(dim), {}};
      auto           number = nodes.of_pieces.begin();
      for (unsigned int piece = 0; piece <= dim; ++piece)
        {
          Matrix &coefficients = basis.coefficients.emplace_back(
            Matrix::Zero(lagrange.rows(), nodes.end - unknowns.n_interior()));
          for (Index i = 0; i < lagrange.cols(); ++i)
            coefficients.col(*number++ - unknowns.n_interior()) =
              lagrange.col(i);
        }
      return basis;
    }

    /// An orthonormal basis of the complement of the independent @p columns.
    Matrix
    complement(const Matrix &columns)
    {
      const Matrix q = columns.householderQr().householderQ();
      return q.rightCols(columns.rows() - columns.cols());
    }

    PiecewiseBasis
    adapted_basis(const Unknowns &unknowns)
    {
      const PiecewiseBasis nodal       = nodal_basis(unknowns);
      const Matrix         functionals = unknowns.of(nodal);
      const auto           matrices    = nodal.reference_matrices();
      Matrix               regular = Matrix::Zero(nodal.size(), nodal.size());
      for (Index a = 0; a < unknowns.dim; ++a)
        for (Index b = 0; b <= a; ++b)
          regular += (a == b ? 1 : -1. / unknowns.dim) * matrices[packed(a, b)];

      // N, orthonormal on the regular simplex.
      Matrix       null = complement(functionals.transpose());
      const Matrix gram = null.transpose() * regular * null;
      gram.llt().matrixU().solveInPlace<Eigen::OnTheRight>(null);

      // The psi_i are dual to the unknowns and orthogonal to N.
      Matrix conditions(nodal.size(), nodal.size());
      conditions << functionals, null.transpose() * regular;
      Matrix weights = conditions.householderQr().solve(
        Matrix::Identity(nodal.size(), nodal.size()));
      weights.rightCols(null.cols()) = null;
      return nodal.combined(weights);
    }

    Eigen::VectorXd
    all_entries(const Matrix &matrix)
    {
      return Eigen::VectorXd::Map(matrix.data(), matrix.size());
    }
  } // namespace

  SimplexSpace::SimplexSpace(const Unknowns &unknowns)
    : unknowns(unknowns)
    , basis(adapted_basis(unknowns))
    , n_corrections(unknowns.size() -
                    n_polynomials(unknowns.dim, unknowns.degree()))
    , n_null(basis.size() - unknowns.size())
    , annihilator(complement(unknowns.of(PiecewiseBasis::polynomials(
                               unknowns.dim, unknowns.degree())))
                    .transpose())
    , annihilator_transposed(annihilator.transpose())
    , annihilator_in_lanes(in_all_lanes(annihilator))
    , correction_system(packed(n_null + n_corrections),
                        packed(unknowns.dim) + 1)
    , fixed_fixed(packed(unknowns.size()), packed(unknowns.dim) + 1)
    , fixed_null(unknowns.size() * n_null, packed(unknowns.dim) + 1)
    , null_null(n_null * n_null, packed(unknowns.dim) + 1)
  {
    const Index n = unknowns.size();

    // N, then the functions -sum_i C_ri psi_i, whose projections onto N are the
    // z_r.
    Matrix selection = Matrix::Zero(basis.size(), n_null + n_corrections);
    selection.bottomLeftCorner(n_null, n_null).setIdentity();
    selection.topRightCorner(n, n_corrections) = -annihilator_transposed;

    const auto matrices = basis.reference_matrices();
    for (Index c = 0; c < fixed_fixed.cols(); ++c)
      {
        correction_system.col(c) =
          lower_entries(selection.transpose() * matrices[c] * selection);
        fixed_fixed.col(c) = lower_entries(matrices[c].topLeftCorner(n, n));
        fixed_null.col(c)  = all_entries(matrices[c].topRightCorner(n, n_null));
        null_null.col(c) =
          all_entries(matrices[c].bottomRightCorner(n_null, n_null));
      }
  }

  std::shared_ptr<const SimplexSpace>
  SimplexSpace::get(const Unknowns &unknowns)
  {
    static std::map<std::pair<unsigned int, std::vector<double>>,
                    std::shared_ptr<const SimplexSpace>>
                                      cache;
    static std::mutex                 mutex;
    const std::lock_guard<std::mutex> lock(mutex);

    auto &space = cache[{unknowns.dim, unknowns.edge_nodes}];
    if (!space)
      space = std::make_shared<const SimplexSpace>(unknowns);
    return space;
  }

  Batch
  SimplexSpace::corrections(const Batch &metric) const
  {
    if (n_corrections == 0)
      return {};
    Batch system = apply(correction_system, metric);
    return condense(system, n_null + n_corrections, n_null);
  }

  Batch
  SimplexSpace::expand(const Batch &corrections, const Batch &values) const
  {
    Batch coefficients(basis.size(), n_lanes);
    coefficients.topRows(values.rows()) = values;
    coefficients.bottomRows(n_null) =
      product(as_matrix(corrections, n_corrections, n_null).transposed(),
              as_matrix(apply(annihilator, values), 1, n_corrections));
    return coefficients;
  }

  Batch
  SimplexSpace::contract(const Batch &corrections,
                         const Batch &functional) const
  {
    const Batch on_null = functional.bottomRows(n_null);
    const Batch on_corrections =
      product(as_matrix(corrections, n_corrections, n_null),
              as_matrix(on_null, 1, n_null));
    return functional.topRows(unknowns.size()) +
           apply(annihilator_transposed, on_corrections);
  }

  void
  SimplexSpace::form_matrix(const Batch &corrections,
                            const Batch &weights,
                            Batch       &matrix) const
  {
    Kernels::apply(fixed_fixed.data(),
                   fixed_fixed.rows(),
                   weights.rows(),
                   fixed_fixed.cols(),
                   weights.data(),
                   matrix.data());
    if (n_corrections == 0)
      return;

    // The rest is H^T C + C^T H with H = a(z, psi) + a(z, z) C / 2.
    const Index      n = unknowns.size();
    const LaneMatrix z = as_matrix(corrections, n_corrections, n_null);
    const LaneMatrix c =
      as_matrix(annihilator_in_lanes, n_corrections, n).transposed();

    const Batch z_null =
      product(z, as_matrix(apply(null_null, weights), n_null, n_null));
    const Batch half_z_z =
      product(z, as_matrix(z_null, n_corrections, n_null)) / 2;
    Batch h = product(z, as_matrix(apply(fixed_null, weights), n, n_null));
    Kernels::add_product(
      as_matrix(half_z_z, n_corrections, n_corrections), c, false, h.data());

    const LaneMatrix h_transposed = as_matrix(h, n_corrections, n).transposed();
    Kernels::add_product(h_transposed, c, true, matrix.data());
    Kernels::add_product(c, h_transposed, true, matrix.data());
  }

  SimplexSpace::Tabulation
  SimplexSpace::tabulate(const Matrix &values) const
  {
    return {values.leftCols(unknowns.size()).transpose(),
            values.rightCols(n_null)};
  }

  Batch
  SimplexSpace::shape_values(const Batch      &corrections,
                             const Tabulation &tabulation) const
  {
    const Index n_points = tabulation.null.rows();
    Batch       z(n_corrections * n_points, n_lanes);
    for (Index r = 0; r < n_corrections; ++r)
      z.middleRows(r * n_points, n_points) =
        apply(tabulation.null, corrections.middleRows(r * n_null, n_null));

    Batch values(tabulation.fixed.size(), n_lanes);
    for (Index i = 0; i < values.rows(); ++i)
      values.row(i).setConstant(tabulation.fixed.data()[i]);
    Kernels::add_product(
      as_matrix(annihilator_in_lanes, n_corrections, unknowns.size())
        .transposed(),
      as_matrix(z, n_corrections, n_points).transposed(),
      false,
      values.data());
    return values;
  }

  Matrix
  SimplexSpace::first_shape_values(const Batch      &corrections,
                                   const Tabulation &tabulation) const
  {
    const Eigen::VectorXd lane = corrections.col(0);
    const Matrix          z = Matrix::Map(lane.data(), n_corrections, n_null) *
                     tabulation.null.transpose();
    Matrix values = tabulation.fixed;
    values.noalias() += annihilator_transposed * z;
    return values;
  }
} // namespace HctVem
