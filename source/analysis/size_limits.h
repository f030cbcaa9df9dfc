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

  private:
    const ProblemText &problem;

    /// The free bytes on all machines together.
    double memory;

    /// For eigenvalues, how many vectors with an entry for each unknown of each
    /// cell are kept.
    double n_vectors;
  };
} // namespace HctVem
