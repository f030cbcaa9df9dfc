#pragma once

#include <memory>

#include "base/communicator.h"

class Epetra_CrsMatrix;

namespace HctVem
{
  /// The L D L^T factorization of a symmetric matrix, by MUMPS on all ranks.
  /// The matrix's rows must be numbered rank by rank.
  class Factorization
  {
  public:
    Factorization(const Epetra_CrsMatrix &matrix,
                  const Communicator     &communicator);

    ~Factorization();

    /// Set the rank's own entries of @p x from those of @p b.
    void
    solve(double *x, const double *b) const;

  private:
    struct Mumps;
    std::unique_ptr<Mumps> mumps;
  };
} // namespace HctVem
