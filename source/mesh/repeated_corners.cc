#include "mesh/repeated_corners.h"

#include <boost/pending/disjoint_sets.hpp>

namespace HctVem
{
  namespace
  {
    using NodePair = std::array<unsigned int, 2>;

    /// The corners that are so close that their cell would touch itself. Of a
    /// polygon, only neighbours count.
    std::vector<NodePair>
    find_vanishing_sides(const RawMesh &raw, const NodeIndex &node)
    {
      // This bounds the square of each margin, so most pairs need no closer
      // look.
      double widest = 0;
      for (const RawMesh::Node &given : raw.nodes)
        widest = std::max(widest, 1e-20 * dot(given.position, given.position));

      std::vector<NodePair> pairs;
      const auto            look_closer = [&](const RawMesh::Element &cell,
                                   const unsigned int      a,
                                   const unsigned int      b) {
        Polygon shape;
        for (unsigned int c = 0; c < cell.n_corners; ++c)
          shape.corners.push_back(raw.nodes[node(cell, c)].position);
        const Bounds   box    = bounds_of(shape.corners);
        const Position extent = box.upper - box.lower;
        if (const double margin =
              1e-11 * std::max({extent.x, extent.y, extent.z}) +
              shape.resolution();
            std::isfinite(margin) && norm(shape[a] - shape[b]) <= margin)
          pairs.push_back({{node(cell, a), node(cell, b)}});
      };

      const auto compare = [&](const RawMesh::Element &cell,
                               const unsigned int      a,
                               const unsigned int      b) {
        if (const Position side = raw.nodes[node(cell, a)].position -
                                  raw.nodes[node(cell, b)].position;
            dot(side, side) <= widest)
          look_closer(cell, a, b);
      };

      for (const RawMesh::Element &cell :
           raw.is_solid() ? raw.faces : raw.cells)
        for (unsigned int c = 0; c < cell.n_corners; ++c)
          compare(cell, c, c + 1 < cell.n_corners ? c + 1 : 0);
      for (const RawMesh::Element &cell : raw.volumes)
        for (unsigned int a = 0; a < cell.n_corners; ++a)
          for (unsigned int b = 0; b < a; ++b)
            compare(cell, a, b);
      return pairs;
    }

    /// Whether it has fewer distinct corners than a simplex.
    bool
    is_collapsed(const RawMesh::Element &cell,
                 const RawMesh          &raw,
                 const NodeIndex        &node)
    {
      const bool is_solid = raw.is_solid();
      if (is_solid && cell.n_corners == 0)
        return false; // a polyhedron has faces instead

      const std::size_t                                    n = is_solid ? 4 : 3;
      boost::container::static_vector<const Position *, 4> found;
      for (unsigned int c = 0; c < cell.n_corners && found.size() < n; ++c)
        if (const Position &a = raw.nodes[node(cell, c)].position;
            std::none_of(found.begin(), found.end(), [&](const Position *b) {
              return a.x == b->x && a.y == b->y && (!is_solid || a.z == b->z);
            }))
          found.push_back(&a);
      return found.size() < n;
    }

    void
    skip_collapsed_cells(RawMesh &raw, const NodeIndex &node)
    {
      const bool                     is_solid = raw.is_solid();
      std::vector<RawMesh::Element> &cells = is_solid ? raw.volumes : raw.cells;
      std::set<std::size_t>          tags;
      const auto is_skipped = [&](const RawMesh::Element &cell) {
        if (!is_collapsed(cell, raw, node))
          return false;
        tags.insert(cell.tag);
        return true;
      };
      cells.erase(std::remove_if(cells.begin(), cells.end(), is_skipped),
                  cells.end());
      if (tags.empty())
        return;

      const char *fault = is_solid ? "fewer than four distinct corners" :
                                     "fewer than three distinct corners";
      if (cells.empty())
        refuse("every cell has ", fault, ".");
      raw.notes.push_back({"skipped cells",
                           concatenate("Cells with ",
                                       fault,
                                       " have no ",
                                       is_solid ? "volume" : "area",
                                       ", and were left out. The file has ",
                                       tags.size(),
                                       ", and the first is cell ",
                                       *tags.begin(),
                                       ".")});
    }
  } // namespace

  void
  weld_repeated_corners(RawMesh &raw, const NodeIndex &node)
  {
    if (const std::vector<NodePair> pairs = find_vanishing_sides(raw, node);
        !pairs.empty())
      {
        boost::disjoint_sets_with_storage<> sets(raw.nodes.size());
        for (const auto [a, b] : pairs)
          sets.union_set(a, b);
        std::vector<unsigned int> kept(raw.nodes.size());
        for (unsigned int v = 0; v < kept.size(); ++v)
          kept[v] = sets.find_set(v);
        raw.replace_nodes(kept);
      }

    skip_collapsed_cells(raw, node);

    // Nor is a line from a node to itself an edge.
    const auto is_point = [&](const RawMesh::Element &line) {
      return raw.corners[line.first] == raw.corners[line.first + 1];
    };
    raw.lines.erase(
      std::remove_if(raw.lines.begin(), raw.lines.end(), is_point),
      raw.lines.end());
  }
} // namespace HctVem
