#pragma once

#include "base/tensors.h"

namespace HctVem
{
  /// A square matrix for each cell of a batch. It is packed if it is symmetric,
  /// and otherwise whole, row by row.
  struct CellMatrix
  {
    static Index
    n_entries(const Index size, const bool is_symmetric)
    {
      return is_symmetric ? packed(size) : size * size;
    }

    CellMatrix(const Index size, const bool is_symmetric)
      : size(size)
      , is_symmetric(is_symmetric)
      , entries(Batch::Zero(n_entries(size, is_symmetric), n_lanes))
    {
    }

    Index
    place(const Index i, const Index j) const
    {
      return is_symmetric ? packed_either(i, j) : i * size + j;
    }

    /// Call @p action(i, j, its row of `entries`) for the stored entries.
    template <typename Action>
    void
    for_each_entry(const Action &action)
    {
      for (Index i = 0, row = 0; i < size; ++i)
        for (Index j = 0; j < (is_symmetric ? i + 1 : size); ++j)
          action(i, j, entries.row(row++));
    }

    /// The rows from @p i on and the columns from @p j on, whole.
    Batch
    block(const Index i,
          const Index j,
          const Index n_rows,
          const Index n_columns) const
    {
      Batch result(n_rows * n_columns, n_lanes);
      for (Index a = 0; a < n_rows; ++a)
        for (Index b = 0; b < n_columns; ++b)
          result.row(a * n_columns + b) = entries.row(place(i + a, j + b));
      return result;
    }

    Index size;
    bool  is_symmetric;
    Batch entries;
  };

  /// The product of such a matrix's @p entries with @p x.
  inline Batch
  multiply(const BatchView &entries, const bool is_symmetric, const Batch &x)
  {
    const Index n = x.rows();
    if (!is_symmetric)
      return product(as_matrix(x, 1, n), as_matrix(entries, n, n));

    Batch y(n, n_lanes);
    for (Index i = 0, row = 0; i < n; ++i)
      {
        const Lanes own = x.row(i);
        Lanes       sum = Lanes::Zero();
        for (Index j = 0; j < i; ++j, ++row)
          {
            sum += entries.row(row) * x.row(j);
            y.row(j) += entries.row(row) * own;
          }
        y.row(i) = sum + entries.row(row++) * own;
      }
    return y;
  }
} // namespace HctVem
