#pragma once

#include <functional>
#include <memory>

#include "solver/constraints.h"
#include "solver/skeleton_matrix.h"

/// All that the program asks of Epetra and ML.
namespace HctVem
{
  /// Sets the rank's own entries of x from those of b.
  using LinearMap = std::function<void(double *x, const double *b)>;

  /**
   * One W-cycle of ML's smoothed aggregation, whose quality does not fall with
   * size. An unknown that has another as its stand-in hands its entries to that
   * one. Without @p stand_ins, the finest level is left for the caller to
   * smooth.
   */
  LinearMap
  make_multigrid(const SkeletonMatrix            &matrix,
                 const Constraints               &constraints,
                 const std::vector<unsigned int> &stand_ins);
} // namespace HctVem
