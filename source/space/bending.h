#pragma once

#include "base/curve.h"
#include "space/split.h"

namespace HctVem
{
  /**
   * The map of the reference triangle that bends a piece, before the affine map
   * of the straight piece is applied.
   *
   * With barycentric coordinates a and b of its ends, a curved side adds a b
   * q(b - a). That is the curve on the side itself, and vanishes on the other
   * two. A triangle is bent as a whole, which bears the most curvature. In any
   * other cell, only the piece at the side is.
   */
  class Bending
  {
  public:
    Bending() = default;

    /// @p sides are those of the cell.
    Bending(const Split              &split,
            unsigned int              piece,
            const Simplex            &straight,
            const std::vector<Curve> &sides);

    struct Image
    {
      double
      determinant() const
      {
        return cross(by_x, by_y);
      }

      Position point;

      /// The columns of the Jacobian matrix.
      Position by_x{1, 0};
      Position by_y{0, 1};
    };

    Image
    operator()(Position reference) const;

    /// By Newton's method. If that fails, the result is far outside.
    Position
    inverse(Position point) const;

    /// Whether the Jacobian is positive, by a sample.
    bool
    is_valid() const;

  private:
    struct Term
    {
      /// With q in the coordinates of the straight piece.
      Curve curve;

      /// The coordinates a and b at the piece's corners.
      std::array<std::array<double, 3>, 2> ends;
    };

    std::vector<Term> terms;
  };
} // namespace HctVem
