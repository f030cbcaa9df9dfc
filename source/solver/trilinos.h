#pragma once

#include <functional>
#include <memory>

#include "solver/constraints.h"
#include "solver/skeleton_matrix.h"

/// All that the program asks of Epetra, ML and Ifpack.
namespace HctVem
{
  /// Sets the rank's own entries of x from those of b.
  using LinearMap = std::function<void(double *x, const double *b)>;

  /**
   * One W-cycle of ML's smoothed aggregation, whose quality does not fall with
   * size. An unknown that has another as its stand-in hands its entries to that
   * one. Without @p stand_ins, the finest level of a symmetric matrix is left
   * for the caller to smooth.
   */
  LinearMap
  make_multigrid(const SkeletonMatrix            &matrix,
                 const Constraints               &constraints,
                 const std::vector<unsigned int> &stand_ins);

  /// Ifpack's ILU(1) of each rank's rows and their neighbours.
  LinearMap
  make_incomplete_factors(const SkeletonMatrix &matrix,
                          const Constraints    &constraints);
} // namespace HctVem
