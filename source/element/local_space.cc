#include "element/local_space.h"

#include <Eigen/Cholesky>
#include <Eigen/QR>

#include <map>
#include <mutex>

namespace HctVem
{
  namespace
  {
    /// The Lagrange basis of W on equidistant nodes.
    PiecewiseBasis
    nodal_basis(const unsigned int degree)
    {
      const Matrix   lagrange = orthonormal_interpolation(degree);
      const Index    size     = 3 * packed(degree) + 1;
      PiecewiseBasis basis{degree, split_parts(), {}};

      // The nodes' coordinates are multiples of 1 / (3 degree).
      std::map<std::pair<long, long>, Index> numbers;
      for (const Triangle &part : basis.pieces)
        {
          Matrix &coefficients = basis.coefficients.emplace_back(
            Matrix::Zero(lagrange.rows(), size));
          Index column = 0;
          for (const Position node : lattice(degree))
            {
              const Position scaled = 3. * degree * part.from_reference(node);
              const auto     entry  = numbers.emplace(
                std::pair(std::lround(scaled.x), std::lround(scaled.y)),
                numbers.size());
              coefficients.col(entry.first->second) = lagrange.col(column++);
            }
        }
      return basis;
    }

    /// The means of u_x v_x, u_x v_y + u_y v_x, u_y v_y and u v.
    std::array<Matrix, 4>
    reference_matrices(const PiecewiseBasis &basis)
    {
      const PiecewiseBasis by_x = basis.derivative(0),
                           by_y = basis.derivative(1);
      const Matrix mixed        = by_x.mean_products(by_y);
      return {{by_x.mean_products(by_x),
               mixed + mixed.transpose(),
               by_y.mean_products(by_y),
               basis.mean_products(basis)}};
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
      const PiecewiseBasis nodal       = nodal_basis(unknowns.degree());
      const Matrix         functionals = unknowns.of(nodal);
      const auto           matrices    = reference_matrices(nodal);
      const Matrix equilateral = matrices[0] - matrices[1] / 2 + matrices[2];

      // N, orthonormal on the equilateral triangle.
      Matrix       hidden = complement(functionals.transpose());
      const Matrix gram   = hidden.transpose() * equilateral * hidden;
      gram.llt().matrixU().solveInPlace<Eigen::OnTheRight>(hidden);

      // The psi_i are dual to the unknowns and orthogonal to N.
      Matrix conditions(nodal.size(), nodal.size());
      conditions << functionals, hidden.transpose() * equilateral;
      Matrix weights = conditions.householderQr().solve(
        Matrix::Identity(nodal.size(), nodal.size()));
      weights.rightCols(hidden.cols()) = hidden;
      return nodal.combined(weights);
    }

    Eigen::VectorXd
    all_entries(const Matrix &matrix)
    {
      return Eigen::VectorXd::Map(matrix.data(), matrix.size());
    }

    Eigen::VectorXd
    lower_entries(const Matrix &matrix)
    {
      Eigen::VectorXd entries(packed(matrix.rows()));
      for (Index i = 0; i < matrix.rows(); ++i)
        entries.segment(packed(i), i + 1) = matrix.row(i).head(i + 1);
      return entries;
    }
  } // namespace

  LocalSpace::LocalSpace(const Unknowns &unknowns)
    : unknowns(unknowns)
    , n_corrections(unknowns.degree() - 1)
    , n_hidden(n_corrections * unknowns.degree() + 1)
    , basis(adapted_basis(unknowns))
    , defect(
        complement(unknowns.of(PiecewiseBasis::polynomials(unknowns.degree())))
          .transpose())
    , defect_transposed(defect.transpose())
    , defect_in_lanes(all_entries(defect).replicate(1, n_lanes))
    , correction_system(packed(n_hidden + n_corrections), 4)
    , fixed_fixed(packed(unknowns.size()), 4)
    , fixed_hidden(unknowns.size() * n_hidden, 4)
    , hidden_hidden(n_hidden * n_hidden, 4)
  {
    const Index n = unknowns.size();

    // N, then the functions -sum_i C_ri psi_i, whose projections onto N are the
    // z_r.
    Matrix selection = Matrix::Zero(basis.size(), n_hidden + n_corrections);
    selection.bottomLeftCorner(n_hidden, n_hidden).setIdentity();
    selection.topRightCorner(n, n_corrections) = -defect_transposed;

    const auto matrices = reference_matrices(basis);
    for (Index c = 0; c < 4; ++c)
      {
        correction_system.col(c) =
          lower_entries(selection.transpose() * matrices[c] * selection);
        fixed_fixed.col(c) = lower_entries(matrices[c].topLeftCorner(n, n));
        fixed_hidden.col(c) =
          all_entries(matrices[c].topRightCorner(n, n_hidden));
        hidden_hidden.col(c) =
          all_entries(matrices[c].bottomRightCorner(n_hidden, n_hidden));
      }
  }

  std::shared_ptr<const LocalSpace>
  LocalSpace::get(const Unknowns &unknowns)
  {
    static std::map<std::vector<double>, std::shared_ptr<const LocalSpace>>
                                      cache;
    static std::mutex                 mutex;
    const std::lock_guard<std::mutex> lock(mutex);

    auto &space = cache[unknowns.edge_nodes];
    if (!space)
      space = std::make_shared<const LocalSpace>(unknowns);
    return space;
  }

  Batch
  LocalSpace::corrections(const Batch &metric) const
  {
    if (n_corrections == 0)
      return {};
    Batch system = apply(correction_system, metric);
    return condense(system, n_hidden + n_corrections, n_hidden);
  }

  Batch
  LocalSpace::expand(const Batch &corrections, const Batch &values) const
  {
    Batch coefficients(basis.size(), n_lanes);
    coefficients.topRows(values.rows()) = values;
    coefficients.bottomRows(n_hidden) =
      product(as_matrix(corrections, n_corrections, n_hidden).transposed(),
              as_matrix(apply(defect, values), 1, n_corrections));
    return coefficients;
  }

  Batch
  LocalSpace::contract(const Batch &corrections, const Batch &functional) const
  {
    const Batch on_hidden = functional.bottomRows(n_hidden);
    const Batch on_corrections =
      product(as_matrix(corrections, n_corrections, n_hidden),
              as_matrix(on_hidden, 1, n_hidden));
    return functional.topRows(unknowns.size()) +
           apply(defect_transposed, on_corrections);
  }

  void
  LocalSpace::form_matrix(const Batch &corrections,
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
    const LaneMatrix z = as_matrix(corrections, n_corrections, n_hidden);
    const LaneMatrix c =
      as_matrix(defect_in_lanes, n_corrections, n).transposed();

    const Batch z_hidden =
      product(z, as_matrix(apply(hidden_hidden, weights), n_hidden, n_hidden));
    const Batch half_z_z =
      product(z, as_matrix(z_hidden, n_corrections, n_hidden)) / 2;
    Batch h = product(z, as_matrix(apply(fixed_hidden, weights), n, n_hidden));
    Kernels::add_product(
      as_matrix(half_z_z, n_corrections, n_corrections), c, false, h.data());

    const LaneMatrix h_transposed = as_matrix(h, n_corrections, n).transposed();
    Kernels::add_product(h_transposed, c, true, matrix.data());
    Kernels::add_product(c, h_transposed, true, matrix.data());
  }

  LocalSpace::Tabulation
  LocalSpace::tabulate(const Matrix &values) const
  {
    return {values.leftCols(unknowns.size()).transpose(),
            values.rightCols(n_hidden)};
  }

  Batch
  LocalSpace::shape_values(const Batch      &corrections,
                           const Tabulation &tabulation) const
  {
    const Index n_points = tabulation.hidden.rows();
    Batch       z(n_corrections * n_points, n_lanes);
    for (Index r = 0; r < n_corrections; ++r)
      z.middleRows(r * n_points, n_points) = apply(
        tabulation.hidden, corrections.middleRows(r * n_hidden, n_hidden));

    Batch values(tabulation.fixed.size(), n_lanes);
    for (Index i = 0; i < values.rows(); ++i)
      values.row(i).setConstant(tabulation.fixed.data()[i]);
    Kernels::add_product(
      as_matrix(defect_in_lanes, n_corrections, unknowns.size()).transposed(),
      as_matrix(z, n_corrections, n_points).transposed(),
      false,
      values.data());
    return values;
  }

  Matrix
  LocalSpace::first_shape_values(const Batch      &corrections,
                                 const Tabulation &tabulation) const
  {
    const Eigen::VectorXd lane = corrections.col(0);
    const Matrix z = Matrix::Map(lane.data(), n_corrections, n_hidden) *
                     tabulation.hidden.transpose();
    Matrix values = tabulation.fixed;
    values.noalias() += defect_transposed * z;
    return values;
  }
} // namespace HctVem
