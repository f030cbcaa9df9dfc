#include "space/affine_batch.h"

namespace HctVem
{
  AffineBatch
  AffineBatch::of(const Simplex &simplex)
  {
    AffineBatch map(simplex.dim());
    for (unsigned int c = 0; c <= map.dim; ++c)
      map.set_corner(c, to_array(simplex.corners[c]).replicate<1, n_lanes>());
    for (unsigned int d = 0; d < map.dim; ++d)
      map.jacobian[d].colwise() = to_array(simplex.axis(d));
    map.invert();
    return map;
  }

  void
  AffineBatch::invert()
  {
    // The adjugate comes first.
    if (dim == 2)
      for (int a = 0; a < 2; ++a)
        for (int d = 0; d < 2; ++d)
          inverse[a][d] = (a == d ? 1 : -1) * jacobian[1 - a].row(1 - d);
    else
      for (unsigned int a = 0; a < 3; ++a)
        for (unsigned int d = 0; d < 3; ++d)
          {
            const LaneVector &u = jacobian[next(a)],
                             &v = jacobian[next(next(a))];
            inverse[a][d]       = u.row(next(d)) * v.row(next(next(d))) -
                            u.row(next(next(d))) * v.row(next(d));
          }

    Lanes determinant = Lanes::Zero();
    for (unsigned int d = 0; d < dim; ++d)
      determinant += inverse[0][d] * jacobian[0].row(d);
    measure = determinant.abs() * (dim == 2 ? 1. / 2 : 1. / 6);

    const Lanes scale = determinant.inverse();
    for (unsigned int a = 0; a < dim; ++a)
      for (unsigned int d = 0; d < dim; ++d)
        inverse[a][d] *= scale;
  }

  LaneVector
  AffineBatch::area_vector(const unsigned int s) const
  {
    // It is a multiple of the gradient of the opposite corner's weight.
    LaneVector         result = LaneVector::Zero();
    const unsigned int corner = opposite_corner(dim, s);
    for (unsigned int a = 0; a < dim; ++a)
      for (unsigned int d = 0; d < dim && (corner == 0 || corner == a + 1); ++d)
        result.row(d) +=
          (corner == 0 ? 1. : -1.) * dim * measure * inverse[a][d];
    return result;
  }

  Symmetric<Lanes>
  AffineBatch::pull_back_factors(const unsigned int a,
                                 const unsigned int b,
                                 const bool         is_scalar) const
  {
    if (is_scalar)
      return {metric(a, b)};
    Symmetric<Lanes> factors(packed(dim), Lanes::Zero());
    for (unsigned int i = 0; i < dim; ++i)
      for (unsigned int j = 0; j < dim; ++j)
        factors[packed_either(i, j)] += measure * inverse[a][i] * inverse[b][j];
    return factors;
  }

  Batch
  AffineBatch::metric() const
  {
    Batch result(packed(dim), n_lanes);
    for (unsigned int a = 0; a < dim; ++a)
      for (unsigned int b = 0; b <= a; ++b)
        result.row(packed(a, b)) = metric(a, b);
    return result;
  }
} // namespace HctVem
