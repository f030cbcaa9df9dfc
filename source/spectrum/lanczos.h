#pragma once

#include <functional>

#include "spectrum/columns.h"

namespace HctVem
{
  /// A symmetric matrix whose rows are spread over the ranks.
  struct SymmetricOperator
  {
    /// y = T x.
    std::function<void(Eigen::Ref<Columns> y, const ColumnsView &x)> vmult;

    /// The rank's share.
    Index n_rows;

    Communicator communicator;
  };

  /**
   * The @p n eigenvalues of the largest magnitude in descending order, with
   * orthonormal vectors. None may be 0. The @p tolerance is for each residual,
   * relative to its value. Only @p block_size copies of a multiple value are
   * sure to be found.
   *
   * This is the block Lanczos method with thick restarts (Wu and Simon, SIAM J.
   * Matrix Anal. Appl. 22, 2000). Anasazi's Krylov-Schur method is no
   * substitute: it does not keep its projected matrix symmetric, and gives
   * wrong vectors where round-off makes a multiple value complex.
   */
  Eigenpairs
  dominant_eigenpairs(const SymmetricOperator &matrix,
                      Index                    n,
                      double                   tolerance,
                      Index                    block_size);

  /// About how many vectors a search for @p n modes keeps at once.
  Index
  n_lanczos_vectors(Index n);
} // namespace HctVem
