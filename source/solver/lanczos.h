#pragma once

#include <functional>

#include "base/batch.h"
#include "base/communicator.h"

namespace HctVem
{
  /// A rank's rows of some vectors.
  using Columns = Eigen::MatrixXd;

  /// A symmetric matrix whose rows are spread over the ranks.
  struct SymmetricOperator
  {
    /// y = T x.
    std::function<void(Eigen::Ref<Columns>              y,
                       const Eigen::Ref<const Columns> &x)>
      vmult;

    /// The rank's share.
    Index n_rows;

    /// Of the whole matrix, in the sense of linear algebra.
    double rank;

    Communicator communicator;
  };

  struct Eigenpairs
  {
    Eigen::VectorXd values;

    /// Orthonormal.
    Columns vectors;
  };

  /**
   * The @p n eigenvalues of the largest magnitude, in descending order and with
   * their multiplicities, by Anasazi's restarted block Lanczos method
   * (Krylov-Schur). The @p tolerance is for each residual, relative to its
   * value.
   */
  Eigenpairs
  dominant_eigenpairs(const SymmetricOperator &matrix,
                      Index                    n,
                      double                   tolerance);

  /// About how many vectors dominant_eigenpairs() keeps at once.
  Index
  n_lanczos_vectors(Index n);
} // namespace HctVem
