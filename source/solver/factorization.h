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

    /// Replace right-hand sides by solutions. Each pointer leads to the rank's
    /// own entries of one. Several at once cost little more than one.
    void
    solve(const std::vector<double *> &vectors) const;

    /// By Sylvester's law, that is whether no pivot is negative.
    bool
    is_positive_definite() const;

  private:
    struct Mumps;
    std::unique_ptr<Mumps> mumps;
  };
} // namespace HctVem
