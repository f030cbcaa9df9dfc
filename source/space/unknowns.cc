#include "space/unknowns.h"

#include <numeric>

namespace HctVem
{
  Index
  count_on_boundary(const Split &split, const ByEntity &sizes)
  {
    Index n = split.n_corners +
              static_cast<Index>(split.edges.size()) * sizes[edge_entity];
    for (std::size_t f = 0; f < split.faces.size() && split.dim == 3; ++f)
      n += sizes[entity_of(split.faces[f])];
    return n;
  }

  std::vector<Index>
  Unknowns::on_face(const Split &split, const unsigned int face) const
  {
    const ByEntity     sizes    = entity_sizes(degree());
    const Split::Face &own      = split.faces[face];
    const Index        per_edge = sizes[edge_entity],
                first_edge      = n_interior() + split.n_corners;

    Index first =
      first_edge +
      (dim == 3 ? static_cast<Index>(split.edges.size()) * per_edge : 0);
    for (unsigned int f = 0; f < face; ++f)
      first += sizes[entity_of(split.faces[f])];
    std::vector<Index> result(sizes[entity_of(own)]);
    std::iota(result.begin(), result.end(), first);

    for (const unsigned int corner : own.corners)
      result.push_back(n_interior() + corner);
    for (std::size_t e = 0; e < own.edges.size() && dim == 3; ++e)
      for (Index i = 0; i < per_edge; ++i)
        result.push_back(first_edge + own.edges[e] * per_edge +
                         (split.edges[own.edges[e]][0] == own.corners[e] ?
                            i :
                            per_edge - 1 - i));
    return result;
  }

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
  Unknowns::nodes(const unsigned int d) const
  {
    // A node lies a whole number of steps towards each corner of its entity,
    // and k in all. What their edge_nodes lack of 1 is shared equally.
    const Simplex reference = reference_simplex(d);
    Points        points;
    const auto add_inner_nodes = [&](const std::vector<unsigned int> &corners) {
      const unsigned int n = corners.size();
      if (n > degree())
        return;
      for (const Exponents &extra : exponents(n - 1, degree() - n))
        {
          std::array<double, 4> weights{
            {edge_nodes[degree() + 1 - n - extra[0] - extra[1] - extra[2]]}};
          for (unsigned int c = 1; c < n; ++c)
            weights[c] = edge_nodes[1 + extra[c - 1]];
          const double rest =
            (1 - std::accumulate(weights.begin(), weights.end(), 0.)) / n;
          Position &point = points.emplace_back();
          for (unsigned int c = 0; c < n; ++c)
            point = point + (weights[c] + rest) * reference.corners[corners[c]];
        }
    };

    std::vector<unsigned int> all(d + 1);
    std::iota(all.begin(), all.end(), 0);
    add_inner_nodes(all);
    points.insert(
      points.end(), reference.corners.begin(), reference.corners.end());
    if (d >= 2)
      for (const auto &[from, to] : Split::whole(d).edges)
        add_inner_nodes({from, to});
    if (d == 3)
      for (const Split::Face &face : Split::whole(d).faces)
        add_inner_nodes(face.corners);
    return points;
  }

  Points
  Unknowns::boundary_points() const
  {
    const Points all = nodes(dim);
    return {all.end() - n_boundary(), all.end()};
  }

  Matrix
  Unknowns::of(const PiecewiseBasis &basis) const
  {
    const Rule rule = basis.rule(basis.degree + degree());
    Matrix     table(size(), basis.size());
    table.topRows(n_interior()) =
      (orthonormal_projection(dim, degree(), rule) * basis.values(rule.points))
        .topRows(n_interior());
    table.bottomRows(n_boundary()) = basis.values(boundary_points());
    return table;
  }
} // namespace HctVem
