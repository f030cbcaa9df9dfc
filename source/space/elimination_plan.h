#pragma once

#include "space/lane_rows.h"
#include "space/node_numbering.h"
#include "space/pieces.h"

namespace HctVem
{
  /**
   * The order in which LocalSpace gets rid of the nodes that are no unknowns.
   * Each step works on a small dense matrix, as in a multifrontal solver:
   * 1. Each piece eliminates its bubbles.
   * 2. The pieces over a polygonal face form a cone. The face's unknowns
   * replace the nodes inside the face.
   * 3. Each cone eliminates the nodes that no other piece has.
   * 4. The cell eliminates the rest.
   *
   * On a Voronoi cell the cones take half of the inner nodes, and three
   * quarters of the work, from the last step. A polygon has no cones.
   */
  struct EliminationPlan
  {
    EliminationPlan(const Unknowns &unknowns, const Pieces &cells);

    struct Step
    {
      Index
      size() const
      {
        return eliminated.size + kept.size;
      }

      /// The nodes of the matrix's rows.
      LaneRows eliminated;
      LaneRows kept;

      /// The rows that the kept nodes have in the later matrix that they are
      /// added to, and where that is in the workspace.
      LaneRows                   targets{};
      std::array<Index, n_lanes> target_starts{};
    };

    struct Cone
    {
      /// Keeps first the nodes that `inner` eliminates, and then the face's
      /// unknowns.
      Step on_face;
      Step inner;
      /// Where its matrix is in the workspace.
      Index start = 0;
    };

    std::vector<Step> pieces;
    /// Cone f is over face f. Faces with more corners come first, so that the
    /// lanes are alike.
    std::vector<Cone> cones;
    /// It keeps the unknowns. Its matrix is the first in the workspace.
    Step cell;

    Index n_unknowns;
    Index n_nodes        = 0;
    Index workspace_size = 0;

    /// For each lane with a split of its own.
    std::vector<NodeNumbers> numbers;
    /// The nodes of all pieces in turn.
    LaneRows piece_nodes;
  };
} // namespace HctVem
