#include "space/node_numbering.h"

#include <utility>

namespace HctVem
{
  namespace
  {
    class NodeCounter
    {
    public:
      NodeCounter(const Unknowns &unknowns,
                  const Split    &split,
                  const Index     first_other)
        : split(split)
        , sizes(entity_sizes(unknowns.degree()))
        , n_bubbles(n_polynomials(split.dim, unknowns.degree()) -
                    unknowns.n_boundary())
        , points(split.n_points)
        , edges(sizes[edge_entity] > 0 ? split.n_points * split.n_points : 0,
                -1)
        , sides(4 * split.pieces.size())
        , next(unknowns.n_interior())
      {
        // The unknowns come first.
        for (unsigned int c = 0; c < split.n_corners; ++c)
          points[c] = take(1);
        for (std::size_t e = 0; e < split.edges.size() && !edges.empty(); ++e)
          edge(split.edges[e][0], split.edges[e][1]) = take(sizes[edge_entity]);
        for (std::size_t f = 0; f < split.faces.size() && split.dim == 3; ++f)
          side(split.outer_sides[split.faces[f].first_side]) =
            take(sizes[entity_of(split.faces[f])]);

        next = std::max<Index>(next, first_other);
        for (unsigned int p = split.n_corners; p < split.n_points; ++p)
          points[p] = take(1);
        if (split.dim == 3)
          count_triangles();
      }

      NodeNumbers
      finish()
      {
        std::vector<int> numbers;
        const auto add = [&](const int first, const int n, const int step = 1) {
          for (int i = 0; i < n; ++i)
            numbers.push_back(first + step * i);
        };

        const int    per_edge = sizes[edge_entity];
        const Split &whole    = Split::whole(split.dim);
        for (unsigned int p = 0; p < split.pieces.size(); ++p)
          {
            const Split::Piece &piece = split.pieces[p];
            add(take(n_bubbles), n_bubbles);
            for (unsigned int c = 0; c <= split.dim; ++c)
              add(points[piece[c]], 1);
            for (std::size_t e = 0; e < whole.edges.size() && per_edge > 0; ++e)
              if (const unsigned int a = piece[whole.edges[e][0]],
                  b                    = piece[whole.edges[e][1]];
                  edge(b, a) >= 0)
                add(edge(b, a) + per_edge - 1, per_edge, -1);
              else
                add(edge(a, b) >= 0 ? edge(a, b) : edge(a, b) = take(per_edge),
                    per_edge);
            for (unsigned int s = 0; s < 4 && split.dim == 3; ++s)
              add(side({p, s}), sizes[triangle_entity]);
          }
        return {std::move(numbers), next};
      }

    private:
      /// Those that are no face of the cell.
      void
      count_triangles()
      {
        for (const Split::Face &face : split.faces)
          for (unsigned int i = 0; i < face.n_sides && face.n_sides > 1; ++i)
            side(split.outer_sides[face.first_side + i]) =
              take(sizes[triangle_entity]);
        for (const auto &[one, other] : split.inner_sides)
          side(one) = side(other) = take(sizes[triangle_entity]);
      }

      int
      take(const int n)
      {
        return std::exchange(next, next + n);
      }

      int &
      edge(const unsigned int from, const unsigned int to)
      {
        return edges[from * split.n_points + to];
      }

      int &
      side(const Split::PieceSide place)
      {
        return sides[4 * place.piece + place.side];
      }

      const Split   &split;
      const ByEntity sizes;
      const int      n_bubbles;

      /// The first number on each point, edge and triangle. An edge has it in
      /// one direction only.
      std::vector<int> points;
      std::vector<int> edges;
      std::vector<int> sides;
      int              next;
    };
  } // namespace

  NodeNumbers
  number_nodes(const Unknowns &unknowns,
               const Split    &split,
               const Index     first_other)
  {
    return NodeCounter(unknowns, split, first_other).finish();
  }
} // namespace HctVem
