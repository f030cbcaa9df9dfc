#pragma once

#include <cstddef>

/**
 * Dense linear algebra, sines and exponentials for several cells at once, one
 * cell to a SIMD lane. An entry is n_lanes consecutive numbers. The instruction
 * set is chosen when the program runs. batch.h wraps these functions.
 */
namespace HctVem
{
  constexpr int n_lanes = 8;

  /// A matrix for each lane. The steps count entries.
  struct LaneMatrix
  {
    const double  *data;
    std::ptrdiff_t rows;
    std::ptrdiff_t columns;
    std::ptrdiff_t row_step;
    std::ptrdiff_t column_step;

    LaneMatrix
    transposed() const
    {
      return {data, columns, rows, column_step, row_step};
    }
  };

  /// Where entry (i, j), j <= i, of a symmetric matrix is stored.
  constexpr std::ptrdiff_t
  packed(const std::ptrdiff_t i, const std::ptrdiff_t j = 0)
  {
    return i * (i + 1) / 2 + j;
  }

  namespace Kernels
  {
    /// out = table * in, with one row-major table of plain numbers for all
    /// lanes.
    void
    apply(const double  *table,
          std::ptrdiff_t rows,
          std::ptrdiff_t columns,
          std::ptrdiff_t row_step,
          const double  *in,
          double        *out);

    /// out += a * b^T: row-major, or only the packed lower triangle.
    void
    add_product(const LaneMatrix &a,
                const LaneMatrix &b,
                bool              lower,
                double           *out);

    /**
     * Eliminate the first @p n unknowns of a packed symmetric matrix [A B^T; B
     * C]. B becomes B A^-1, C becomes C - B A^-1 B^T, and A's diagonal holds
     * the pivots.
     */
    void
    condense(double *matrix, std::ptrdiff_t size, std::ptrdiff_t n);

    enum class Elementary
    {
      sine,
      cosine,
      exponential
    };

    /// The @p function of @p n entries, within three units in the last place.
    void
    evaluate(Elementary     function,
             const double  *in,
             std::ptrdiff_t n,
             double        *out);
  } // namespace Kernels
} // namespace HctVem
