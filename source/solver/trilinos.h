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
  using Inverse = std::function<void(double *x, const double *b)>;

  /// The matrix summed over the ranks. Fixed unknowns keep only a positive
  /// diagonal.
  EpetraMatrix
  to_epetra(const SkeletonMatrix &matrix, const Constraints &constraints);

  /// One W-cycle of ML's smoothed aggregation, whose quality does not fall with
  /// size. The finest level is left for the caller to smooth.
  Inverse
  make_multigrid(const EpetraMatrix &matrix);

} // namespace HctVem
