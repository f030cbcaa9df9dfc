#include "mesh/plane/refine_polygons.h"

#include <unordered_map>

#include "mesh/plane/adjacency.h"

namespace HctVem
{
  namespace
  {
    /// The cell after the linear map that makes its moments of inertia equal. A
    /// thin cell then has no sides that only seem short or straight.
    Polygon
    made_round(Polygon cell)
    {
      const Position centroid = cell.centroid();
      const double   scale    = 1 / cell.diameter();
      for (Position &corner : cell.corners)
        corner = scale * (corner - centroid);

      // Gram-Schmidt on the coordinates. The second norm is taken after the
      // shear, since in a needle it would be lost to cancellation before.
      const auto product = [&](double Position::*a, double Position::*b) {
        double sum = 0;
        for (unsigned int s = 0; s < cell.size(); ++s)
          for (const Position p : {cell[s], cell[s + 1], cell[s] + cell[s + 1]})
            sum += cross(cell[s], cell[s + 1]) * (p.*a) * (p.*b);
        return sum;
      };
      const double xx    = product(&Position::x, &Position::x),
                   shear = product(&Position::x, &Position::y) / xx;
      for (Position &p : cell.corners)
        p.y -= shear * p.x;
      const double yy = product(&Position::y, &Position::y);
      for (Position &p : cell.corners)
        p = {p.x / std::sqrt(xx), p.y / std::sqrt(yy)};
      return cell;
    }

    /// The sides from `first` up to `end`, which may count past the last one.
    struct StraightSide
    {
      unsigned int first;
      unsigned int end;
      double       length;
    };

    std::vector<StraightSide>
    straight_sides(const Polygon &cell)
    {
      std::vector<StraightSide> result;
      for (unsigned int c = 0; c < cell.size(); ++c)
        if (std::abs(cell.turn(c)) > one_degree)
          result.push_back({c, 0, 0});
      for (std::size_t i = 0; i < result.size(); ++i)
        {
          StraightSide &side = result[i];
          side.end           = i + 1 < result.size() ? result[i + 1].first :
                                                       result[0].first + cell.size();
          for (unsigned int s = side.first; s < side.end; ++s)
            side.length += norm(cell[s + 1] - cell[s]);
        }
      return result;
    }

    class PolygonRefinement
    {
    public:
      explicit PolygonRefinement(const Mesh &mesh)
        : mesh(mesh)
        , fine(mesh.without_cells())
      {
      }

      void
      cut_cell(const std::size_t c)
      {
        const Split &split  = mesh.split(c);
        const Sides  cell   = mesh.sides_of(c);
        const Cell  &parent = mesh.cells[c];
        if (split.has_centroid() && cut_convex(cell, parent))
          return;

        std::vector<Sides> pieces;
        const unsigned int centroid =
          split.has_centroid() ? add_vertex(mesh.polygon(c).centroid()) : none;
        for (const auto &points : split.pieces)
          {
            Sides &piece = pieces.emplace_back();
            for (const unsigned int point : {points[0], points[1], points[2]})
              piece.push_back(
                {point < cell.size() ? cell[point].vertex : centroid});
          }
        for (unsigned int s = 0; s < cell.size(); ++s)
          pieces[split.outer_sides[s].piece][split.outer_sides[s].side] =
            cell[s];
        for (const Sides &piece : pieces)
          if (!cut_convex(piece, parent))
            children.emplace_back(piece, parent);
      }

      /// Whether an uncut cell has gathered too many nodes.
      bool
      is_crowded(const std::size_t c) const
      {
        const Sides cell = with_new_nodes(mesh.sides_of(c));
        if (cell.size() == mesh.n_corners(c))
          return false;
        const auto sides =
          straight_sides(made_round(polygon_of(cell, fine.vertices)));
        return std::any_of(
          sides.begin(), sides.end(), [](const StraightSide &side) {
            return side.end - side.first > 3;
          });
      }

      Mesh
      finish(const std::vector<bool> &is_cut)
      {
        for (std::size_t c = 0; c < mesh.cells.size(); ++c)
          if (!is_cut[c])
            fine.add_cell(with_new_nodes(mesh.sides_of(c)), mesh.cells[c]);
        for (const auto &[cell, parent] : children)
          fine.add_cell(with_new_nodes(cell), parent);
        sort_mesh(fine);
        return std::move(fine);
      }

    private:
      static std::uint64_t
      key(const unsigned int a, const unsigned int b)
      {
        return (std::uint64_t(std::min(a, b)) << 32U) | std::max(a, b);
      }

      unsigned int
      add_vertex(const Position position)
      {
        fine.vertices.push_back(position);
        return fine.vertices.size() - 1;
      }

      Sides
      with_new_nodes(Sides cell) const
      {
        for (unsigned int s = 0; s < cell.size();)
          if (const auto node = new_nodes.find(
                key(cell[s].vertex, cell[(s + 1) % cell.size()].vertex));
              node != new_nodes.end())
            cell.insert(cell.begin() + s + 1, cell[s].from(node->second));
          else
            ++s;
        return cell;
      }

      /// The vertex in the middle of a straight side. One that is nearly there
      /// will do, which avoids tiny edges.
      unsigned int
      middle(const Sides &cell, const Polygon &shape, const StraightSide &side)
      {
        unsigned int s    = side.first;
        double       rest = side.length / 2;
        for (; rest > norm(shape[s + 1] - shape[s]); ++s)
          rest -= norm(shape[s + 1] - shape[s]);

        const double       length = norm(shape[s + 1] - shape[s]);
        const unsigned int from   = cell[s % cell.size()].vertex,
                           to     = cell[(s + 1) % cell.size()].vertex;
        if (std::min(rest, length - rest) < 0.101 * side.length)
          return rest < 0.501 * length ? from : to;
        return new_nodes[key(from, to)] =
                 add_vertex(Segment{fine.vertices[from], fine.vertices[to]}.at(
                   rest / length));
      }

      /// Fails for a cell with fewer than three long straight sides.
      bool
      cut_convex(Sides cell, const Cell &parent)
      {
        cell                = with_new_nodes(cell);
        const Polygon shape = made_round(polygon_of(cell, fine.vertices));
        std::vector<StraightSide> sides   = straight_sides(shape);
        double                    longest = 0;
        for (const StraightSide &side : sides)
          longest = std::max(longest, side.length);
        sides.erase(std::remove_if(sides.begin(),
                                   sides.end(),
                                   [&](const StraightSide &side) {
                                     return side.length < 0.201 * longest;
                                   }),
                    sides.end());
        if (sides.size() < 3)
          return false;

        Sides cuts;
        for (const StraightSide &side : sides)
          cuts.push_back({middle(cell, shape, side)});
        const unsigned int centroid =
          cuts.size() > 3 ?
            add_vertex(polygon_of(cell, fine.vertices).centroid()) :
            none;
        if (centroid == none)
          children.emplace_back(cuts, parent);

        // A child follows the boundary from one cut to the next.
        cell          = with_new_nodes(cell);
        std::size_t s = 0;
        while (cell[s].vertex != cuts.back().vertex)
          ++s;
        for (const Side &cut : cuts)
          {
            Sides child;
            for (; cell[s].vertex != cut.vertex; s = (s + 1) % cell.size())
              child.push_back(cell[s]);
            child.push_back(cut);
            if (centroid != none)
              child.push_back({centroid});
            children.emplace_back(child, parent);
          }
        return true;
      }

      const Mesh &mesh;
      Mesh        fine;

      /// For each edge that is cut, the vertex in it. Its halves may be cut
      /// again.
      std::unordered_map<std::uint64_t, unsigned int> new_nodes;

      /// With their parents.
      std::vector<std::pair<Sides, Cell>> children;
    };
  } // namespace

  Mesh
  refine_polygons(const Mesh &mesh, std::vector<bool> marked)
  {
    PolygonRefinement refinement(mesh);
    for (std::size_t c = 0; c < marked.size(); ++c)
      if (marked[c])
        refinement.cut_cell(c);

    for (bool has_changed = true; has_changed;)
      {
        has_changed = false;
        for (std::size_t c = 0; c < marked.size(); ++c)
          if (!marked[c] && refinement.is_crowded(c))
            {
              refinement.cut_cell(c);
              marked[c] = has_changed = true;
            }
      }
    return refinement.finish(marked);
  }
} // namespace HctVem
