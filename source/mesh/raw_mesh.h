#pragma once

#include <climits>

#include "base/error.h"
#include "base/notes.h"
#include "mesh/mesh.h"

namespace HctVem
{
  /// A mesh as its source lists it, before any check.
  struct RawMesh
  {
    static constexpr int no_group = INT_MIN;

    struct Node
    {
      std::size_t tag = 0;
      Position    position;
    };

    /// An element in several groups is listed once for each.
    struct Element
    {
      std::size_t tag = 0;

      /// Where the tags of its corners start in `corners`.
      std::size_t  first     = 0;
      unsigned int n_corners = 0;
      int          group     = no_group;

      /// A polyhedron has no corners here, but so many `sides` from `first` on.
      unsigned int n_faces = 0;

      /// Of a volume, the corners and the nodes that follow them.
      unsigned int n_nodes = 0;
    };

    /// Add a point, a line or a cell, by the number of @p node_tags.
    template <typename Tags = std::initializer_list<std::size_t>>
    void
    add(const std::size_t tag,
        const Tags       &node_tags,
        const int         group = no_group)
    {
      const auto n = static_cast<unsigned int>(node_tags.size());
      (n == 1 ? points :
       n == 2 ? lines :
                cells)
        .push_back({tag, corners.size(), n, group});
      corners.insert(corners.end(), node_tags.begin(), node_tags.end());
    }

    /// Keep the inner nodes of a high-order element's edges, and of a triangle
    /// itself, and leave only the corners in @p node_tags. These come first,
    /// and then the edges in turn.
    void
    take_edge_nodes(const std::size_t         tag,
                    std::vector<std::size_t> &node_tags,
                    const unsigned int        n_corners,
                    const unsigned int        order)
    {
      for (unsigned int e = 0;
           e < (n_corners == 2 ? 1 : n_corners) && order > 1;
           ++e)
        {
          curved_edges.push_back({tag, corners.size(), order + 1});
          const std::size_t *inner = &node_tags[n_corners + e * (order - 1)];
          corners.push_back(node_tags[e]);
          corners.insert(corners.end(), inner, inner + order - 1);
          corners.push_back(node_tags[(e + 1) % n_corners]);
        }
      if (n_corners == 3 && order > 2 &&
          node_tags.size() > std::size_t(3) * order)
        {
          curved_triangles.push_back(
            {tag, corners.size(), static_cast<unsigned int>(node_tags.size())});
          corners.insert(corners.end(), node_tags.begin(), node_tags.end());
        }
      node_tags.resize(n_corners);
    }

    /// For formats in which two nodes do not make a line.
    void
    add_cell(const std::size_t               tag,
             const std::vector<std::size_t> &node_tags,
             const int                       group = no_group)
    {
      cells.push_back({tag,
                       corners.size(),
                       static_cast<unsigned int>(node_tags.size()),
                       group});
      corners.insert(corners.end(), node_tags.begin(), node_tags.end());
    }

    /// Add a cell with the corners of standard_faces(), which are the first @p
    /// n_corners of its nodes.
    void
    add_volume(const std::size_t               tag,
               const std::vector<std::size_t> &node_tags,
               const unsigned int              n_corners,
               const int                       group)
    {
      volumes.push_back({tag,
                         corners.size(),
                         n_corners,
                         group,
                         0,
                         static_cast<unsigned int>(node_tags.size())});
      corners.insert(corners.end(), node_tags.begin(), node_tags.end());
    }

    const Element &
    face(const Element &polyhedron, const unsigned int f) const
    {
      return faces[sides[polyhedron.first + f]];
    }

    bool
    is_solid() const
    {
      return !volumes.empty();
    }

    /// Let all elements use the node @p kept [v] in place of the node v.
    void
    replace_nodes(const std::vector<unsigned int> &kept);

    std::vector<Node>    nodes;
    std::vector<Element> volumes;
    /// Those of the polyhedra.
    std::vector<Element> faces;
    /// Which of them each polyhedron has.
    std::vector<unsigned int> sides;
    /// Of two dimensions.
    std::vector<Element>     cells;
    std::vector<Element>     lines;
    std::vector<Element>     points;
    std::vector<std::size_t> corners;

    /// Of the groups, by dimension.
    std::array<std::vector<Group>, 4> names;

    /// The edges and faces whose nodes follow a tetrahedron's corners, as VTK
    /// has them.
    struct
    {
      std::array<std::array<unsigned int, 2>, 6> edges{
        {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}};
      std::array<std::array<unsigned int, 3>, 4> faces{
        {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}}};
    } tetrahedron;

    /// The first so many `cells` are walls, even between two volumes. Each runs
    /// counter-clockwise, seen from outside its own.
    std::size_t n_walls = 0;

    /// The edges of high-order elements, each with its equidistant nodes from
    /// end to end.
    std::vector<Element> curved_edges;
    /// The triangles with inner nodes, each with all its nodes.
    std::vector<Element> curved_triangles;

    /// A saved mesh has this line near its start or end. Refinement leaves no
    /// hanging nodes, so where its faces do not match, they are the sides of a
    /// crack.
    static constexpr const char *saved_mark = "hct-vem mesh";
    bool                         is_saved   = false;

    /// On what the file leaves open, and on cells that were left out.
    Notes notes;

    /// By name, pairs of an element's tag and its value.
    std::map<std::string, std::vector<std::pair<std::size_t, double>>> arrays;

    /// The tags of the nodes on each curve that the file calls periodic, and on
    /// each surface.
    std::array<std::vector<std::vector<std::size_t>>, 2> periodic_nodes;
  };

  /// How far the rounding of a file may have moved some @p nodes against each
  /// other. The first and the last are the ends of an edge.
  double
  rounding_in(const std::vector<Position> &nodes);

  /// Whether the @p nodes of an edge leave its chord by no more than that.
  bool
  is_on_chord(const std::vector<Position> &nodes);

  /// The place of one of Bulge::nodes() among a triangle's inner nodes in Gmsh
  /// and VTK. They come in rings, each with its corners and then its sides.
  unsigned int
  ring_place(const Weights &weights, unsigned int order);

  /// Turns the node tags of elements into positions in RawMesh::nodes.
  class NodeIndex
  {
  public:
    explicit NodeIndex(const RawMesh &raw);

    /// Refuses a tag that no node has.
    unsigned int
    operator()(const RawMesh::Element &element, const unsigned int corner) const
    {
      // Most files number their nodes without gaps.
      const std::size_t tag = corners[element.first + corner],
                        i   = entries.empty() ? 0 : tag - entries[0].first;
      return i < entries.size() && entries[i].first == tag ?
               entries[i].second :
               search(element, tag);
    }

    /// `none` for a tag that no node has.
    unsigned int
    find(std::size_t tag) const;

  private:
    unsigned int
    search(const RawMesh::Element &element, std::size_t tag) const;

    const std::vector<std::size_t>                   &corners;
    std::vector<std::pair<std::size_t, unsigned int>> entries;
  };

} // namespace HctVem
