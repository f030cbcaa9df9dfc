#include "space/bending.h"

namespace HctVem
{
  Bending::Bending(const Split              &split,
                   const unsigned int        piece,
                   const Simplex            &straight,
                   const std::vector<Curve> &sides)
  {
    const unsigned int n = split.n_corners;
    const Simplex      at_origin{{{Position(),
                                   straight.corners[1] - straight.corners[0],
                                   straight.corners[2] - straight.corners[0]}}};
    for (unsigned int s = 0; s < n; ++s)
      if (!sides[s].is_straight() &&
          (n == 3 || split.outer_sides[s].piece == piece))
        {
          Term &term = terms.emplace_back(Term{sides[s], {}});
          for (Position &coefficient : term.curve.q)
            coefficient = at_origin.to_reference(coefficient);
          for (unsigned int end = 0; end < 2; ++end)
            for (unsigned int c = 0; c < 3; ++c)
              if (const unsigned int point = split.pieces[piece][c];
                  point == (s + end) % n)
                term.ends[end][c] = 1;
              else if (point == 3 && n == 3) // the centroid
                term.ends[end][c] = 1. / 3;
        }
  }

  Bending::Image
  Bending::operator()(const Position reference) const
  {
    Image image{reference};
    for (const auto &[curve, ends] : terms)
      {
        const Position grad_a{ends[0][1] - ends[0][0], ends[0][2] - ends[0][0]},
          grad_b{ends[1][1] - ends[1][0], ends[1][2] - ends[1][0]};
        const double a        = ends[0][0] + dot(grad_a, reference),
                     b        = ends[1][0] + dot(grad_b, reference);
        const auto [q, slope] = curve.bulge(b - a);
        const Position by_a   = b * q - a * b * slope,
                       by_b   = a * q + a * b * slope;
        image.point           = image.point + a * b * q;
        image.by_x            = image.by_x + grad_a.x * by_a + grad_b.x * by_b;
        image.by_y            = image.by_y + grad_a.y * by_a + grad_b.y * by_b;
      }
    return image;
  }

  Position
  Bending::inverse(const Position point) const
  {
    if (terms.empty())
      return point;
    Position reference = reference_simplex(2).centre();
    for (unsigned int step = 0; step < 60; ++step)
      {
        const Image    image = (*this)(reference);
        const Position gap   = point - image.point;
        if (norm(gap) < 1e-14)
          return reference;
        const Position move =
          1 / image.determinant() *
          Position{cross(gap, image.by_y), cross(image.by_x, gap)};
        reference = reference + std::min(1., 0.25 / norm(move)) * move;
      }
    return {-10, -10};
  }

  bool
  Bending::is_valid() const
  {
    // Where two sides of one smooth curve meet, the Jacobian vanishes. So the
    // corners are left out.
    constexpr int n = 12;
    for (int j = 0; j < n && !terms.empty(); ++j)
      for (int i = j == 0 ? 1 : 0; i + j <= n && i < n; ++i)
        if (!((*this)({1. * i / n, 1. * j / n}).determinant() > 0))
          return false;
    return true;
  }
} // namespace HctVem
