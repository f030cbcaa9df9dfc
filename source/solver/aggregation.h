#pragma once

#include "solver/sparse_rows.h"

namespace HctVem
{
  /// A coarser level of a rank's unknowns. Those that other ranks have too stay
  /// as they are.
  struct Coarsening
  {
    /// For each coarse unknown, the fine one that it is built around. They
    /// ascend.
    std::vector<unsigned int> roots;

    SparseRows prolongation;
  };

  /// The functions that are constant on groups. @p root_of is an unknown's
  /// group, or `none`.
  Coarsening
  merge(const std::vector<unsigned int> &root_of);

  /**
   * Smoothed aggregation for a scalar (Vanek, Mandel and Brezina, Computing 56,
   * 1996). An aggregate is an unknown with those that it is strongly tied to.
   * A step of Jacobi's method then rounds off its indicator function.
   */
  Coarsening
  aggregate(const SparseRows &matrix, const std::vector<bool> &is_shared);
} // namespace HctVem
