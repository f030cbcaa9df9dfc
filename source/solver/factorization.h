#pragma once

#include <memory>

#include "solver/constraints.h"
#include "solver/skeleton_matrix.h"

namespace HctVem
{
  /// A rank's terms of a matrix. Of two that are alike by symmetry, only one is
  /// listed. Terms in the same place are added.
  struct MatrixTerms
  {
    void
    add(const int row, const int column, const double value)
    {
      rows.push_back(row);
      columns.push_back(column);
      values.push_back(value);
    }

    /// How many rows the rank owns.
    int n_rows = 0;
    /// Whether the matrix is that of a solid.
    bool is_solid = false;

    bool is_symmetric = true;

    std::vector<int>    rows{};
    std::vector<int>    columns{};
    std::vector<double> values{};
  };

  /// The factorization L D L^T, or L U without symmetry, by MUMPS on all ranks.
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

    Factorization(MatrixTerms         terms,
                  const Communicator &communicator,
                  Purpose             purpose = Purpose::solving);

    /// Fixed unknowns keep only a positive diagonal.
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
