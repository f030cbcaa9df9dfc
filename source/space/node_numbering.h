#pragma once

#include "space/unknowns.h"

namespace HctVem
{
  /// Numbers for the Lagrange nodes of the continuous piecewise P_k on a split.
  /// A node whose value is an unknown has the unknown's number.
  struct NodeNumbers
  {
    /// [piece][one of Unknowns::nodes()]
    std::vector<int> of_pieces;
    /// One more than the last number.
    int end;
  };

  /// The other nodes follow the unknowns, but start no earlier than at @p
  /// first_other.
  NodeNumbers
  number_nodes(const Unknowns &unknowns,
               const Split    &split,
               Index           first_other = 0);
} // namespace HctVem
