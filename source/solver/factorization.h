#pragma once

#include <memory>

#include "solver/trilinos.h"

namespace HctVem
{
  /// The L D L^T factorization of a symmetric matrix, by MUMPS on all ranks.
  /// The matrix's rows must be numbered rank by rank. Factors that cannot fit
  /// into the memory are refused before they are computed.
  class Factorization
  {
  public:
    /// Counting needs no factors, and so far less memory.
    enum class Purpose
    {
      solving,
      counting
    };

    /// All ranks throw this together.
    struct TooLarge : Error
    {
      using Error::Error;
    };

    Factorization(const Epetra_CrsMatrix &matrix,
                  const Communicator     &communicator,
                  Purpose                 purpose = Purpose::solving);

    /// With the rows of to_epetra().
    Factorization(const SkeletonMatrix &matrix,
                  const Constraints    &constraints,
                  Purpose               purpose = Purpose::solving);

    ~Factorization();

    /// Replace right-hand sides by solutions. Each pointer leads to the rank's
    /// own entries of one. Several at once cost little more than one.
    void
    solve(const std::vector<double *> &vectors) const;

    /// By Sylvester's law of inertia, those of D.
    std::size_t
    n_negative_eigenvalues() const;

  private:
    struct Mumps;
    std::unique_ptr<Mumps> mumps;
  };
} // namespace HctVem
