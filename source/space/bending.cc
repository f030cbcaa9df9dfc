#include "space/bending.h"

namespace HctVem
{
  Bending::Bending(const Split       &split,
                   const unsigned int piece,
                   const Simplex     &straight,
                   const Shape       &of_cell)
    : dim(split.dim)
  {
    const Split::Piece &points = split.pieces[piece];
    shape                      = split.is_simplex() ?
                                   of_cell :
                                   of_cell.seen_from(std::array{points[0], points[1], points[2]});
    for (unsigned int c = 0; c <= dim; ++c)
      if (split.is_simplex() && points[c] > dim) // the centroid
        corners[c].fill(1. / (dim + 1));
      else
        corners[c][split.is_simplex() ? points[c] : c] = 1;

    Simplex at_origin{{Position()}};
    for (unsigned int d = 0; d < dim; ++d)
      at_origin.corners.push_back(straight.axis(d));
    for (Bulge &bulge : shape.bulges)
      for (Position &coefficient : bulge.q)
        coefficient = at_origin.to_reference(coefficient);
  }

  Bending::Image
  Bending::operator()(const Position reference) const
  {
    Image image{reference};
    if (shape.is_straight())
      return image;

    Weights weights = corners[0];
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int c = 0; c <= dim; ++c)
        weights[c] += reference[d] * (corners[d + 1][c] - corners[0][c]);
    const auto [offset, slopes] = shape(weights);
    image.point                 = image.point + offset;
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int c = 0; c <= dim; ++c)
        image.columns[d] =
          image.columns[d] + (corners[d + 1][c] - corners[0][c]) * slopes[c];
    return image;
  }

  Position
  Bending::inverse(const Position point) const
  {
    if (shape.is_straight())
      return point;
    Position reference = reference_simplex(dim).centre();
    for (unsigned int step = 0; step < 60; ++step)
      {
        const Image    image = (*this)(reference);
        const Position gap   = point - image.point;
        if (norm(gap) < 1e-14)
          return reference;
        Position move;
        for (unsigned int d = 0; d < dim; ++d)
          move[d] = dot(image.adjugate(d), gap) / image.determinant();
        reference = reference + std::min(1., 0.25 / norm(move)) * move;
      }
    return {-10, -10};
  }

  bool
  Bending::is_valid() const
  {
    // Where two sides lie on one smooth boundary, the Jacobian vanishes between
    // them. So a triangle's corners are left out, and a tetrahedron is shrunk,
    // though not past the points of a quadrature.
    const int    n      = dim == 2 ? 12 : 6;
    const double margin = dim == 2 ? 0 : 2e-4, step = (1 - 4 * margin) / n;
    for (int l = 0; l <= (dim == 2 ? 0 : n) && !shape.is_straight(); ++l)
      for (int j = 0; j + l <= n; ++j)
        for (int i = 0; i + j + l <= n; ++i)
          if (const Position point{
                margin + i * step, margin + j * step, margin + l * step};
              (dim == 3 || i % n + j % n > 0) &&
              !((*this)(point).determinant() > 0))
            return false;
    return true;
  }
} // namespace HctVem
