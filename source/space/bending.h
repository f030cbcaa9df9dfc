#pragma once

#include "space/shape.h"
#include "space/split.h"

namespace HctVem
{
  /**
   * The map of the reference simplex that bends a piece, before the affine map
   * of the straight piece is applied. A simplex is bent as a whole, which bears
   * the most curvature. In a polygon, only the piece at a curved side is.
   */
  class Bending
  {
  public:
    Bending() = default;

    /// @p of_cell refers to the cell's corners.
    Bending(const Split   &split,
            unsigned int   piece,
            const Simplex &straight,
            const Shape   &of_cell);

    struct Image
    {
      double
      determinant() const
      {
        return dot(vector_product(columns[0], columns[1]), columns[2]);
      }

      /// Row @p a of the Jacobian matrix's inverse, times the determinant.
      Position
      adjugate(const unsigned int a) const
      {
        return vector_product(columns[next(a)], columns[next(next(a))]);
      }

      Position point;

      /// Of the Jacobian matrix.
      std::array<Position, 3> columns{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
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
    unsigned int dim = 2;

    /// That of the simplex which is bent, in the coordinates of the straight
    /// piece.
    Shape shape;

    /// For each corner of the piece, its weights in that simplex.
    std::array<Weights, 4> corners{};
  };
} // namespace HctVem
