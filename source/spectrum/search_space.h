#pragma once

#include <random>

#include "spectrum/davidson.h"

namespace HctVem
{
  /// A basis V with V^T A V = I. An eigenpair (mu, y) of the small G = V^T M V
  /// gives the pencil's Ritz pair (mu, V y).
  class SearchSpace
  {
  public:
    SearchSpace(const Pencil &pencil, Index capacity);

    auto
    basis() const
    {
      return vectors.leftCols(size());
    }

    Index
    size() const
    {
      return g.rows();
    }

    /// Add what is new in the @p block.
    void
    expand(Columns block);

    /// Add @p n random vectors.
    void
    expand_at_random(Index n);

    /// All eigenpairs of G, by descending magnitude.
    Eigenpairs
    ritz_pairs() const;

    /// V becomes V y. The columns of @p y must be orthonormal.
    void
    restart(const Columns &y);

    /// Give up the space for its basis.
    Columns
    release();

  private:
    const Pencil &pencil;
    Columns       vectors;
    Columns       g;
    std::mt19937  random;
  };
} // namespace HctVem
