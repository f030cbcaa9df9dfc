#include "method/projector.h"

#include <Eigen/Cholesky>
#include <Eigen/QR>

#include <optional>

#include "method/harmonic_basis.h"
#include "space/cell_polynomials.h"

namespace HctVem
{
  std::array<Matrix, 3>
  side_moments(const Unknowns &unknowns, const unsigned int degree)
  {
    const LineRule line     = line_rule((unknowns.degree() + degree) / 2 + 1);
    const Matrix   weighted = line.weights.asDiagonal() *
                            lagrange_values(unknowns.edge_nodes, line.points);
    std::array<Matrix, 3> moments;
    for (unsigned int s = 0; s < 3; ++s)
      moments[s] =
        orthonormal_values(2, degree, on_side(s, line.points)).transpose() *
        weighted;
    return moments;
  }

  Matrix
  piece_derivative(const AffineBatch &piece,
                   const Index        lane,
                   const unsigned int degree,
                   const unsigned int direction)
  {
    return (piece.inverse[0][direction][lane] *
              orthonormal_derivative(2, degree, 0) +
            piece.inverse[1][direction][lane] *
              orthonormal_derivative(2, degree, 1))
      .topRows(n_polynomials(2, degree - 1));
  }

  /// The projection on the cell in one lane. All products come from integrating
  /// by parts, and so from the unknowns.
  class EnergyProjector::OnCell
  {
  public:
    OnCell(const EnergyProjector &projector,
           const Pieces          &pieces,
           const Batch           &all_polynomials,
           const Index            lane)
      : projector(projector)
      , unknowns(projector.unknowns)
      , pieces(pieces)
      , lane(lane)
      , n_corners(pieces.split.n_corners)
      , n_plain(n_polynomials(2, unknowns.degree()))
      , n_harmonic(2 * Index(projector.degree - unknowns.degree()))
      , area(pieces.measure()[lane])
      , polynomials(members_in_lane(all_polynomials, lane, n_plain))
      , polygon(pieces.polygon(lane))
      , products(n_plain + n_harmonic, unknowns.size(pieces.split))
      , gram(products.rows(), products.rows())
      , unknowns_of_members(Matrix::Identity(products.cols(), products.rows()))
      , member_integrals(Eigen::RowVectorXd::Zero(products.rows()))
      , shape_integrals(Eigen::RowVectorXd::Zero(products.cols()))
    {
      add_polynomials();
      if (n_harmonic > 0)
        add_harmonic_members();

      // The constant has no energy.
      factors.compute(gram.bottomRightCorner(gram.rows() - 1, gram.rows() - 1));
      orthonormal_products =
        factors.matrixL().solve(products.bottomRows(gram.rows() - 1));
    }

    Projection
    project()
    {
      Matrix coefficients(products.rows(), products.cols());
      coefficients.row(0).setZero();
      coefficients.bottomRows(products.rows() - 1) =
        factors.matrixU().solve(orthonormal_products);
      coefficients.row(0) =
        (shape_integrals - member_integrals * coefficients) /
        member_integrals[0];

      const Index n       = n_polynomials(2, projector.degree);
      Matrix      members = Matrix::Zero(pieces.size() * n, products.rows());
      for (Index p = 0; p < pieces.size(); ++p)
        {
          members.block(p * n, 0, n_plain, n_plain) = on_piece(p);
          if (n_harmonic == 0)
            continue;
          auto block = members.block(p * n, n_plain, n, n_harmonic);
          block =
            projector.to_coefficients *
            parts_of(harmonic->values(positions(p, projector.rule.points)));
          unknowns_of_members.topRightCorner(unknowns.n_interior(),
                                             n_harmonic) +=
            pieces[p].measure[lane] / area *
            on_piece(p).leftCols(unknowns.n_interior()).transpose() *
            block.topRows(n_plain);
        }

      const Index n_moments       = unknowns.n_interior();
      Matrix      l2_coefficients = coefficients;
      l2_coefficients.topRows(n_moments) +=
        Matrix::Identity(n_moments, products.cols()) -
        unknowns_of_members.topRows(n_moments) * coefficients;

      const Index n_lower = n_polynomials(2, Index(unknowns.degree()) - 1);
      return {members,
              coefficients,
              l2_coefficients,
              orthonormal_products.transpose() * orthonormal_products,
              {{by_parts[0].topRows(n_lower), by_parts[1].topRows(n_lower)}},
              unknowns_of_members};
    }

    /// The harmonic members must see the dimensions that P_k does not.
    bool
    has_kernel() const
    {
      const Index n_unseen = products.cols() - n_plain;
      if (n_unseen == 0 || n_harmonic < n_unseen)
        return n_unseen > 0;

      const Eigen::ColPivHouseholderQR<Matrix> qr(
        orthonormal_products.bottomRows(n_harmonic));
      return factors.info() != Eigen::Success ||
             !(std::abs(qr.matrixR()(n_unseen - 1, n_unseen - 1)) >
               1e-6 * orthonormal_products.norm());
    }

  private:
    /// [polynomial of the piece][member]
    Matrix::ConstRowsBlockXpr
    on_piece(const Index piece) const
    {
      return polynomials.middleRows(piece * n_plain, n_plain);
    }

    /// Add the columns of @p values, [row][node], to those of a side's
    /// unknowns.
    template <typename Target>
    void
    add_on_side(const unsigned int side,
                const Matrix      &values,
                Target           &&target) const
    {
      for (unsigned int node = 0; node <= unknowns.degree(); ++node)
        target.col(unknowns.on_side(side, node, n_corners)) += values.col(node);
    }

    void
    add_polynomials()
    {
      // The derivatives of the polynomials, in their own basis.
      std::array<Matrix, 2> derivative;
      for (unsigned int d = 0; d < 2; ++d)
        {
          derivative[d] = Matrix::Zero(n_plain, n_plain);
          for (Index p = 0; p < pieces.size(); ++p)
            {
              const Matrix along =
                pieces[p].measure[lane] / area *
                piece_derivative(pieces[p], lane, unknowns.degree(), d);
              const Index n = along.rows();
              derivative[d].topRows(n) +=
                pieces.size() == 1 ?
                  along :
                  Matrix(on_piece(p).topLeftCorner(n, n).transpose() * along *
                         on_piece(p));
            }
          by_parts[d] = Matrix::Zero(n_plain, products.cols());
          by_parts[d].leftCols(unknowns.n_interior()) =
            -derivative[d].topRows(unknowns.n_interior()).transpose();
        }

      for (unsigned int s = 0; s < n_corners; ++s)
        {
          const auto [piece, side] = pieces.split.outer_sides[s];
          const Segment segment    = polygon.side(s);
          const Matrix  integrals  = segment.length() *
                                   on_piece(piece).transpose() *
                                   projector.with_shapes[side];
          add_on_side(s, segment.normal().x / area * integrals, by_parts[0]);
          add_on_side(s, segment.normal().y / area * integrals, by_parts[1]);
          add_on_side(s, integrals.row(0), shape_integrals);
          member_integrals.head(n_plain) +=
            integrals.rowwise().sum().transpose();

          const Matrix values = projector.at_nodes[side] * on_piece(piece);
          for (unsigned int node = 0; node < unknowns.degree(); ++node)
            unknowns_of_members.row(unknowns.on_side(s, node, n_corners))
              << values.row(node),
              Eigen::RowVectorXd::Zero(n_harmonic);
        }

      products.topRows(n_plain) =
        area * (derivative[0].transpose() * by_parts[0] +
                derivative[1].transpose() * by_parts[1]);
      gram.topLeftCorner(n_plain, n_plain) =
        area * (derivative[0].transpose() * derivative[0] +
                derivative[1].transpose() * derivative[1]);
    }

    /// As complex numbers, in units of the diameter and along it. A thin cell's
    /// small imaginary parts then stand on their own.
    Eigen::ArrayXcd
    positions(const Index piece, const Points &points) const
    {
      const auto complex = [&](const LaneVector &vector) {
        return std::complex(vector(0, lane), vector(1, lane)) / unit;
      };
      const auto start = complex(pieces.corners[pieces.split.pieces[piece][0]] -
                                 pieces.corners[0]),
                 along_x = complex(pieces[piece].jacobian[0]),
                 along_y = complex(pieces[piece].jacobian[1]);
      Eigen::ArrayXcd result(points.size());
      for (Index q = 0; q < result.size(); ++q)
        result[q] = start + points[q].x * along_x + points[q].y * along_y;
      return result;
    }

    /// The real and the imaginary parts of the degrees above k.
    Matrix
    parts_of(const Eigen::MatrixXcd &values) const
    {
      Matrix parts(values.rows(), n_harmonic);
      parts(Eigen::indexing::all, Eigen::seqN(0, n_harmonic / 2, 2)) =
        values.rightCols(n_harmonic / 2).real();
      parts(Eigen::indexing::all, Eigen::seqN(1, n_harmonic / 2, 2)) =
        values.rightCols(n_harmonic / 2).imag();
      return parts;
    }

    /// For a harmonic h, (grad h, grad v) is the integral of v dh/dn over the
    /// boundary.
    void
    add_harmonic_members()
    {
      for (const Position a : polygon.corners)
        for (const Position b : polygon.corners)
          if (dot(b - a, b - a) > std::norm(unit))
            unit = {b.x - a.x, b.y - a.y};

      const Index     n = projector.line.weights.size();
      Eigen::ArrayXcd points(n_corners * n), scaled_normals(points.size());
      Eigen::ArrayXd  weights(points.size());
      for (unsigned int s = 0; s < n_corners; ++s)
        {
          const auto [piece, side] = pieces.split.outer_sides[s];
          const Position normal    = polygon.side(s).normal();
          points.segment(s * n, n) =
            positions(piece, on_side(side, projector.line.points));
          weights.segment(s * n, n) =
            polygon.side(s).length() * projector.line.weights;
          scaled_normals.segment(s * n, n) =
            std::complex(normal.x, normal.y) / unit * weights.segment(s * n, n);
        }
      harmonic.emplace(points, weights, projector.degree);

      const Matrix values = parts_of(harmonic->values(points)),
                   fluxes = parts_of(scaled_normals.matrix().asDiagonal() *
                                     harmonic->derivatives(points));
      auto own            = products.bottomRows(n_harmonic);
      own.setZero();
      for (unsigned int s = 0; s < n_corners; ++s)
        add_on_side(
          s, fluxes.middleRows(s * n, n).transpose() * projector.shapes, own);

      // Only the lower triangle is read.
      gram.bottomLeftCorner(n_harmonic, n_plain) =
        own * unknowns_of_members.leftCols(n_plain);
      gram.bottomRightCorner(n_harmonic, n_harmonic) =
        fluxes.transpose() * values;
      member_integrals.tail(n_harmonic) = weights.matrix().transpose() * values;
    }

    const EnergyProjector &projector;
    const Unknowns        &unknowns;
    const Pieces          &pieces;
    const Index            lane;
    const unsigned int     n_corners;
    const Index            n_plain;
    const Index            n_harmonic;
    const double           area;
    const Matrix           polynomials;
    const Polygon          polygon;

    std::complex<double>         unit = 0;
    std::optional<HarmonicBasis> harmonic;

    /// The means of a derivative of each shape function times each polynomial.
    std::array<Matrix, 2> by_parts;

    /// The members' Dirichlet inner products with the shape functions and with
    /// each other.
    Matrix products;
    Matrix gram;

    /// `products` for members that are orthonormal in that sense.
    Eigen::LLT<Matrix> factors;
    Matrix             orthonormal_products;

    Matrix unknowns_of_members;

    /// Over the boundary.
    Eigen::RowVectorXd member_integrals;
    Eigen::RowVectorXd shape_integrals;
  };

  EnergyProjector::EnergyProjector(const Unknowns    &unknowns,
                                   const unsigned int extra_degrees)
    : degree(unknowns.degree() + extra_degrees)
    , unknowns(unknowns)
    , rule(simplex_rule(2, 2 * degree))
    , to_coefficients(orthonormal_projection(2, degree, rule))
    , line(line_rule(degree + 1))
    , shapes(lagrange_values(unknowns.edge_nodes, line.points))
    , with_shapes(side_moments(unknowns, unknowns.degree()))
  {
    for (unsigned int s = 0; s < 3; ++s)
      at_nodes[s] = orthonormal_values(
        2, unknowns.degree(), on_side(s, unknowns.edge_nodes));
  }

  std::vector<EnergyProjector::Projection>
  EnergyProjector::project(const Pieces &pieces, const Index n) const
  {
    const Batch polynomials = cell_polynomials(pieces, unknowns.degree());
    std::vector<Projection> projections;
    for (Index lane = 0; lane < n; ++lane)
      projections.push_back(OnCell(*this, pieces, polynomials, lane).project());
    return projections;
  }

  Index
  EnergyProjector::first_with_kernel(const Pieces &pieces, const Index n) const
  {
    const Batch polynomials = cell_polynomials(pieces, unknowns.degree());
    Index       lane        = 0;
    while (lane < n && !OnCell(*this, pieces, polynomials, lane).has_kernel())
      ++lane;
    return lane;
  }
} // namespace HctVem
