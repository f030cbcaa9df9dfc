#pragma once

#include <vector>

#include "space/piecewise_basis.h"

namespace HctVem
{
  constexpr unsigned int max_degree = 10;

  /**
   * The unknowns of a virtual element of degree k, in this order:
   * 1. the means of v times the orthonormal basis of P_{k-2} (the interior),
   * 2. the values at the corners,
   * 3. the values at k - 1 nodes along each side, in the side's direction.
   */
  struct Unknowns
  {
    unsigned int
    degree() const
    {
      return edge_nodes.size() - 1;
    }

    Index
    n_interior() const
    {
      return n_polynomials(Index(degree()) - 2);
    }

    Index
    n_boundary(const Index n_corners = 3) const
    {
      return n_corners * degree();
    }

    Index
    size(const Index n_corners = 3) const
    {
      return n_interior() + n_boundary(n_corners);
    }

    /// The unknown that belongs to edge_nodes[node] on a side.
    Index
    on_side(unsigned int side,
            unsigned int node,
            unsigned int n_corners = 3) const;

    /// Where the values are taken on the reference triangle, in the order of
    /// the unknowns.
    Points
    boundary_points() const;

    /// The unknowns of the functions of @p basis, [unknown][function].
    Matrix
    of(const PiecewiseBasis &basis) const;

    /// The k + 1 nodes of an edge, ascending from 0 to 1 and symmetric.
    std::vector<double> edge_nodes;
  };
} // namespace HctVem
