#pragma once

#include "base/notes.h"
#include "system/solution.h"

namespace HctVem
{
  /// What a finer sample of the data shows, and the quadrature does not.
  struct UnresolvedData
  {
    /// On the root, if over a hundredth of some datum is missed.
    std::optional<Note> note;

    /// The same on all ranks.
    bool is_serious = false;

    /// For each of the rank's cells, its share of what the note is about.
    std::vector<double> shares;

    /// For each of them, the squared error in the energy norm that its missed
    /// source may cause.
    std::vector<double> indicators;

    /// Their sum over all ranks, with the like terms for boundary data that are
    /// unresolved.
    double energy = 0;
  };

  UnresolvedData
  find_unresolved_data(const Solution &solution);
} // namespace HctVem
