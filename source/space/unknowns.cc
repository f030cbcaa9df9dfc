#include "space/unknowns.h"

namespace HctVem
{
  Index
  Unknowns::on_side(const unsigned int side,
                    const unsigned int node,
                    const unsigned int n_corners) const
  {
    if (node == 0 || node == degree())
      return n_interior() + (node == 0 ? side : (side + 1) % n_corners);
    return n_interior() + n_corners + Index(side) * (degree() - 1) + node - 1;
  }

  Points
  Unknowns::boundary_points() const
  {
    Points points(n_boundary());
    for (unsigned int side = 0; side < 3; ++side)
      {
        const Points nodes = HctVem::on_side(side, edge_nodes);
        for (unsigned int node = 0; node < degree(); ++node)
          points[on_side(side, node) - n_interior()] = nodes[node];
      }
    return points;
  }

  Matrix
  Unknowns::of(const PiecewiseBasis &basis) const
  {
    const Rule rule = basis.rule(basis.degree + degree());
    Matrix     table(size(), basis.size());
    table.topRows(n_interior()) =
      (orthonormal_projection(degree(), rule) * basis.values(rule.points))
        .topRows(n_interior());
    table.bottomRows(n_boundary()) = basis.values(boundary_points());
    return table;
  }
} // namespace HctVem
