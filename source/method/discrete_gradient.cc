#include "method/discrete_gradient.h"

namespace HctVem
{
  Matrix
  DiscreteGradient::values(const Matrix &polynomials,
                           const Index   direction,
                           const Index   piece) const
  {
    const Index n = n_polynomials(2, degree);
    return polynomials.leftCols(n) *
           coefficients.middleRows(
             direction * coefficients.rows() / 2 + piece * n, n);
  }

  Matrix
  orthonormal_polynomials(const Pieces      &pieces,
                          const Index        lane,
                          const Matrix      &members,
                          const unsigned int degree)
  {
    const Index n      = n_polynomials(2, degree),
                stride = members.rows() / pieces.size();
    const double area  = pieces.measure()[lane];
    Matrix       basis(pieces.size() * n, n);
    for (Index p = 0; p < pieces.size(); ++p)
      basis.middleRows(p * n, n) = std::sqrt(pieces[p].measure[lane] / area) *
                                   members.block(p * stride, 0, n, n);
    return basis;
  }

  BrokenGradient::BrokenGradient(const Unknowns    &unknowns,
                                 const unsigned int highest_degree)
    : with_shapes(side_moments(unknowns, highest_degree))
    , unknowns(unknowns)
  {
  }

  DiscreteGradient
  BrokenGradient::operator()(const Pieces                      &pieces,
                             const Index                        lane,
                             const EnergyProjector::Projection &projection,
                             const unsigned int                 degree) const
  {
    const unsigned int k         = unknowns.degree(),
                       n_corners = pieces.split.n_corners;
    const Matrix    &q           = projection.l2_coefficients;
    const Index      n           = n_polynomials(2, degree);
    DiscreteGradient g{degree, Matrix::Zero(2 * pieces.size() * n, q.cols())};

    const Matrix on_pieces = projection.members * q;
    for (Index p = 0; p < pieces.size(); ++p)
      for (unsigned int d = 0; d < 2; ++d)
        {
          const Matrix derivative = std::sqrt(pieces[p].measure[lane]) *
                                    piece_derivative(pieces[p], lane, k, d);
          g.component(d).middleRows(p * n, derivative.rows()) =
            derivative * on_pieces.middleRows(p * q.rows(), q.rows());
        }

    // On a side, v - Q v is given by its values at the nodes.
    const Matrix remainders =
      Matrix::Identity(q.cols(), q.cols()) - projection.unknowns_of_members * q;
    Matrix at_nodes(k + 1, q.cols());
    for (unsigned int s = 0; s < n_corners; ++s)
      {
        for (unsigned int node = 0; node <= k; ++node)
          at_nodes.row(node) =
            remainders.row(unknowns.on_side(s, node, n_corners));
        const auto [p, side]  = pieces.split.outer_sides[s];
        const Matrix   means  = with_shapes[side].topRows(n) * at_nodes;
        const Position normal = in_lane(pieces[p].area_vector(side), lane);
        for (unsigned int d = 0; d < 2; ++d)
          g.component(d).middleRows(p * n, n) +=
            normal[d] / std::sqrt(pieces[p].measure[lane]) * means;
      }
    return g;
  }
} // namespace HctVem
