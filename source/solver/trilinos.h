#pragma once

#include <functional>
#include <memory>

#include "solver/constraints.h"
#include "solver/skeleton_matrix.h"

class Epetra_CrsMatrix;

/// The parts of the solver that Epetra and ML do.
namespace HctVem
{
  using EpetraMatrix = std::shared_ptr<Epetra_CrsMatrix>;

  /// Sets the rank's own entries of x from those of b.
  using LinearMap = std::function<void(double *x, const double *b)>;

  /// The matrix summed over the ranks. Fixed unknowns keep only a positive
  /// diagonal. So does an unknown that has another as its stand-in, which gets
  /// its entries.
  EpetraMatrix
  to_epetra(const SkeletonMatrix            &matrix,
            const Constraints               &constraints,
            const std::vector<unsigned int> &stand_ins = {});

  /// One W-cycle of ML's smoothed aggregation, whose quality does not fall with
  /// size. The finest level may be left for the caller to smooth.
  LinearMap
  make_multigrid(const EpetraMatrix &matrix, bool smooths_finest_level);
} // namespace HctVem
