#include "method/projector.h"

#include <Eigen/Cholesky>
#include <Eigen/QR>

#include <complex>

namespace HctVem
{
  EnergyProjector::EnergyProjector(const Unknowns    &unknowns,
                                   const unsigned int extra_degrees)
    : basis(PiecewiseBasis::polynomials(unknowns.degree() + extra_degrees))
    , unknowns(unknowns)
    , rule(basis.rule(2 * basis.degree))
    , tail_projection(
        orthonormal_projection(basis.degree, rule)
          .bottomRows(basis.size() - n_polynomials(unknowns.degree())))
    , polynomial_means(3, basis.size())
    , shape_means(Matrix::Zero(3, unknowns.size()))
  {
    const std::array<Matrix, 2> derivative{
      {orthonormal_derivative(basis.degree, 0),
       orthonormal_derivative(basis.degree, 1)}};
    for (unsigned int d = 0; d < 2; ++d)
      {
        by_parts[d] = Matrix::Zero(basis.size(), unknowns.size());
        by_parts[d].leftCols(unknowns.n_interior()) =
          -derivative[d].topRows(unknowns.n_interior()).transpose();
      }

    const LineRule line = line_rule(basis.degree + 1);
    const Matrix   weighted_traces =
      line.weights.asDiagonal() *
      lagrange_values(unknowns.edge_nodes, line.points);
    for (unsigned int s = 0; s < 3; ++s)
      {
        const Segment  side = reference_triangle.side(s);
        const Position normal =
          side.length() / reference_triangle.area() * side.normal();
        const Matrix values   = basis.values(on_side(s, line.points));
        const Matrix products = values.transpose() * weighted_traces;

        polynomial_means.row(s) = line.weights.transpose() * values;
        for (unsigned int node = 0; node <= unknowns.degree(); ++node)
          {
            const Index i     = unknowns.on_side(s, node);
            shape_means(s, i) = products(0, node);
            by_parts[0].col(i) += normal.x * products.col(node);
            by_parts[1].col(i) += normal.y * products.col(node);
          }
      }

    const auto components =
      [&](const std::array<Matrix, 2> &other) -> std::array<Matrix, 3> {
      const Matrix by_x = derivative[0].transpose(),
                   by_y = derivative[1].transpose();
      return {
        {by_x * other[0], by_x * other[1] + by_y * other[0], by_y * other[1]}};
    };
    with_polynomials = components(derivative);
    with_shapes      = components(by_parts);
  }

  Matrix
  EnergyProjector::harmonic_tails(const Triangle &triangle) const
  {
    const Index n = 2 * Index(basis.degree - unknowns.degree());
    if (n == 0)
      return {};

    // Powers of z, measured from the centre in units of the diameter and along
    // the longest side, so that a thin cell's small parts stand on their own.
    std::array<std::complex<double>, 3> sides;
    for (unsigned int s = 0; s < 3; ++s)
      sides[s] = {triangle.side(s).to.x - triangle.side(s).from.x,
                  triangle.side(s).to.y - triangle.side(s).from.y};
    const auto unit =
      *std::max_element(sides.begin(), sides.end(), [](auto a, auto b) {
        return std::norm(a) < std::norm(b);
      });
    const std::complex<double> along_x = sides[0] / unit,
                               along_y = -sides[2] / unit;

    Matrix values(rule.points.size(), n);
    for (Index q = 0; q < values.rows(); ++q)
      {
        const std::complex<double> z = (rule.points[q].x - 1. / 3) * along_x +
                                       (rule.points[q].y - 1. / 3) * along_y;
        std::complex<double> power =
          std::pow(z, static_cast<int>(unknowns.degree()));
        for (Index j = 0; j < n; j += 2)
          {
            power *= z;
            values(q, j)     = power.real();
            values(q, j + 1) = power.imag();
          }
      }
    const Matrix tails = tail_projection * values;
    return tails.householderQr().householderQ() *
           Matrix::Identity(tails.rows(), n);
  }

  EnergyProjector::Frame
  EnergyProjector::frame(const AffineBatch &map, const Index lane) const
  {
    const Eigen::Array3d metric = map.metric().col(lane);
    const auto combine = [&](const std::array<Matrix, 3> &parts) -> Matrix {
      return metric[0] * parts[0] + metric[1] * parts[1] + metric[2] * parts[2];
    };

    const Index  n_plain = n_polynomials(unknowns.degree()) - 1;
    const Matrix tails   = harmonic_tails(map.triangle(lane));
    Matrix       members = Matrix::Zero(basis.size(), n_plain + tails.cols());
    members.block(1, 0, n_plain, n_plain).setIdentity();
    members.bottomRightCorner(tails.rows(), tails.cols()) = tails;

    const Matrix gram =
      members.transpose() * combine(with_polynomials) * members;
    gram.llt().matrixU().solveInPlace<Eigen::OnTheRight>(members);
    return {members, members.transpose() * combine(with_shapes)};
  }

  EnergyProjector::Projection
  EnergyProjector::project(const AffineBatch &map, const Index lane) const
  {
    const auto [members, products] = frame(map, lane);
    Projection result{members * products, products.transpose() * products};

    const Triangle triangle = map.triangle(lane);
    Matrix         shares(1, 3);
    shares << triangle.side(0).length(), triangle.side(1).length(),
      triangle.side(2).length();
    shares /= shares.sum();
    result.coefficients.row(0) =
      shares * (shape_means - polynomial_means * result.coefficients);
    return result;
  }

  bool
  EnergyProjector::separates(const AffineBatch &map, const Index lane) const
  {
    // The harmonic members must see the k - 1 dimensions that P_k does not.
    const Index n_hidden   = unknowns.degree() - 1,
                n_harmonic = 2 * Index(basis.degree - unknowns.degree());
    if (n_hidden == 0 || n_harmonic < n_hidden)
      return n_hidden == 0;

    const Matrix products = frame(map, lane).products;
    const Eigen::ColPivHouseholderQR<Matrix> factors(
      products.bottomRows(n_harmonic));
    return std::abs(factors.matrixR()(n_hidden - 1, n_hidden - 1)) >
           1e-6 * products.norm();
  }

  Matrix
  EnergyProjector::projected_derivative(const unsigned int direction) const
  {
    return by_parts[direction].topRows(n_polynomials(unknowns.degree() - 1));
  }
} // namespace HctVem
