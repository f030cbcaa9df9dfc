#include "mesh/repeated_corners.h"

#include <boost/pending/disjoint_sets.hpp>

namespace HctVem
{
  namespace
  {
    using NodePair = std::array<unsigned int, 2>;

    /// The ends of all sides that are so short that their cell would touch
    /// itself.
    std::vector<NodePair>
    find_vanishing_sides(const RawMesh &raw, const NodeIndex &node)
    {
      // Most cells need no closer look. This bounds the square of each margin.
      double widest = 0;
      for (const RawMesh::Node &given : raw.nodes)
        widest = std::max(widest, 1e-20 * dot(given.position, given.position));
      const auto has_short_side = [&](const RawMesh::Element &cell) {
        for (unsigned int c = 0, before = cell.n_corners - 1;
             c < cell.n_corners;
             before = c++)
          if (const Position side = raw.nodes[node(cell, c)].position -
                                    raw.nodes[node(cell, before)].position;
              dot(side, side) <= widest)
            return true;
        return false;
      };

      std::vector<NodePair> pairs;
      Polygon               shape;
      for (const RawMesh::Element &cell :
           raw.is_solid() ? raw.faces : raw.cells)
        {
          if (!has_short_side(cell))
            continue;
          shape.corners.clear();
          for (unsigned int c = 0; c < cell.n_corners; ++c)
            shape.corners.push_back(raw.nodes[node(cell, c)].position);
          const Bounds box    = bounds_of(shape.corners);
          const double margin = 1e-11 * std::max({box.upper.x - box.lower.x,
                                                  box.upper.y - box.lower.y,
                                                  box.upper.z - box.lower.z}) +
                                shape.resolution();
          for (unsigned int c = 0; c < cell.n_corners && std::isfinite(margin);
               ++c)
            if (shape.side(c).length() <= margin)
              pairs.push_back(
                {{node(cell, c), node(cell, (c + 1) % cell.n_corners)}});
        }
      return pairs;
    }

    bool
    has_three_corners(const RawMesh::Element &cell,
                      const RawMesh          &raw,
                      const NodeIndex        &node)
    {
      const auto differ = [&](const unsigned int i, const unsigned int j) {
        const Position a = raw.nodes[node(cell, i)].position,
                       b = raw.nodes[node(cell, j)].position;
        return a.x != b.x || a.y != b.y;
      };
      unsigned int second = 0;
      for (unsigned int c = 1; c < cell.n_corners; ++c)
        if (differ(c, 0) && differ(c, second))
          {
            if (second > 0)
              return true;
            second = c;
          }
      return false;
    }

    void
    skip_cells_without_area(RawMesh &raw, const NodeIndex &node)
    {
      std::set<std::size_t> tags;
      const auto            is_skipped = [&](const RawMesh::Element &cell) {
        if (has_three_corners(cell, raw, node))
          return false;
        tags.insert(cell.tag);
        return true;
      };
      raw.cells.erase(
        std::remove_if(raw.cells.begin(), raw.cells.end(), is_skipped),
        raw.cells.end());
      if (tags.empty())
        return;
      if (raw.cells.empty())
        refuse("every cell has fewer than three distinct corners.");
      raw.notes.push_back(
        {"skipped cells",
         concatenate("Cells with fewer than three distinct corners have no "
                     "area, and were left out. The file has ",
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

    if (!raw.is_solid())
      skip_cells_without_area(raw, node);

    // Nor is a line from a node to itself an edge.
    const auto is_point = [&](const RawMesh::Element &line) {
      return raw.corners[line.first] == raw.corners[line.first + 1];
    };
    raw.lines.erase(
      std::remove_if(raw.lines.begin(), raw.lines.end(), is_point),
      raw.lines.end());
  }
} // namespace HctVem
