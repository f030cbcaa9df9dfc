#pragma once

#include "base/communicator.h"
#include "mesh/mesh.h"

namespace HctVem
{
  /// A little below what the iterative solver was measured to need.
  double
  bytes_needed(const MeshSize &size, unsigned int degree);

  /// Says which problems are too large, before any memory is spent on them.
  class SizeLimits
  {
  public:
    SizeLimits(const Communicator &communicator, unsigned int n_eigenvalues);

    /// The size asked for and the limit that it is past, or nothing.
    std::string
    objection(const MeshSize &size, unsigned int degree) const;

  private:
    /// The free bytes on all machines together.
    double memory;

    /// For eigenvalues, how many vectors with an entry for each unknown of each
    /// cell are kept.
    double n_vectors;
  };
} // namespace HctVem
