#pragma once

#include <functional>

#include "spectrum/columns.h"

namespace HctVem
{
  /// The problem M x = mu A x, with a symmetric M and a positive definite A.
  /// The rows are spread over the ranks.
  struct Pencil
  {
    /// Works on some vectors in place.
    using Map = std::function<void(Eigen::Ref<Columns>)>;

    /// The products with M and with A.
    Map mass, stiffness;

    /// A^-1 to two digits, and a cheaper stand-in for it.
    Map inverse, preconditioner;

    /// The rank's part of A's diagonal. It is zero in unused rows.
    Eigen::VectorXd diagonal;

    /// Of the space that the maps act on.
    Index dimension;

    Communicator communicator;
  };

  struct CheckedEigenpairs : Eigenpairs
  {
    /// For each, the norm of M x - mu A x with the weight A^-1, over mu. A true
    /// eigenvalue lies within this share of mu.
    Eigen::VectorXd residuals;

    /// About the share by which the rounding of A's entries moves each value.
    Eigen::VectorXd roundings;
  };

  /**
   * The @p n eigenvalues of the largest magnitude in descending order, with
   * vectors that are orthonormal with the weight A. None may be 0. The
   * residuals end below twice the @p tolerance, unless round-off prevents it.
   * Only @p block_size copies of a multiple value are sure to be found.
   *
   * This is the block Davidson method, with restarts that keep the last step's
   * direction as LOBPCG does (Stathopoulos, SIAM J. Sci. Comput. 29, 2007).
   * With A^-1 as the preconditioner, it is the block Lanczos method.
   */
  CheckedEigenpairs
  dominant_eigenpairs(const Pencil &pencil,
                      Index         n,
                      double        tolerance,
                      Index         block_size);

  /// The fastest for @p n values.
  Index
  usual_block_size(Index n);

  /// About how many vectors that search keeps at once.
  Index
  n_search_vectors(Index n);
} // namespace HctVem
