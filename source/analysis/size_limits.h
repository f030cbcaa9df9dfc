#pragma once

#include "base/communicator.h"
#include "mesh/mesh.h"
#include "problem/problem_text.h"

namespace HctVem
{
  /// A little below what the iterative solver was measured to need.
  double
  bytes_needed(const MeshSize &size, unsigned int degree, double n_components);

  /// Says which problems are too large, before any memory is spent on them.
  class SizeLimits
  {
  public:
    SizeLimits(const Communicator &communicator, const ProblemText &problem);

    /// The size asked for and the limit that it is past, or nothing.
    std::string
    objection(const MeshSize &size, unsigned int degree) const;

    /// No problem has more. Reading a cell takes about a kilobyte.
    std::size_t
    most_cells() const
    {
      return static_cast<std::size_t>(
        std::min<double>(memory / 1000, max_cells));
    }

  private:
    const ProblemText &problem;

    /// The free bytes on all machines together.
    double memory;

    /// For eigenvalues, how many vectors with an entry for each unknown of each
    /// cell are kept.
    double n_vectors;
  };
} // namespace HctVem
