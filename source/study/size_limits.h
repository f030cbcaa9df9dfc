#pragma once

#include "base/communicator.h"
#include "mesh/mesh.h"

namespace HctVem
{
  /// A little below what the iterative solver was measured to need.
  double
  bytes_needed(const MeshSize &size, double degree);

  /// Says which problems are too large, before any memory is spent on them.
  class SizeLimits
  {
  public:
    explicit SizeLimits(const Communicator &communicator);

    /// The size asked for and the limit that it is past, or nothing.
    std::string
    objection(const MeshSize &size, unsigned int degree) const;

  private:
    /// Bytes on all machines together.
    double memory;
  };
} // namespace HctVem
