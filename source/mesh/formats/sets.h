#pragma once

#include "mesh/raw_mesh.h"
#include "mesh/solid/poly_mesh.h"

namespace HctVem
{
  /// Makes groups of named sets, for the formats that list these apart from the
  /// elements.
  class NamedSets
  {
  public:
    using Tags = std::vector<std::size_t>;

    /// @p raw has all its elements, each once. Volumes of the second order list
    /// their nodes as VTK does.
    explicit NamedSets(RawMesh &raw);

    /// The element's dimension and its corners. An unknown one has none.
    std::pair<unsigned int, Tags>
    find(std::size_t tag) const;

    /// The elements of each dimension become a group. Unknown tags are passed
    /// over.
    void
    add_elements(const std::string &name, const Tags &tags);

    /// Add an edge of a plane cell, or a face of a volume.
    void
    add_side(const std::string &name, std::size_t tag, const Tags &corners);

    /// Refuse any later use of the sides with this name.
    void
    mark_as_loose(const std::string &name);

    /**
     * A condition on nodes means the faces that these span. So the set becomes
     * a group of boundary faces, inner faces, edges or points: the first kind
     * that has all its corner nodes. A set that fills cells is left out, as is
     * one whose name already means sides.
     */
    void
    add_nodes(const std::string &name, const Tags &tags);

  private:
    using Element = RawMesh::Element;

    /// What the nodes of one set span.
    struct Span
    {
      std::vector<Loop> cells, outer_sides, sides, edges;
    };

    std::vector<Element> &
    elements(unsigned int dimension) const;

    Group &
    group(unsigned int dimension, const std::string &name);

    Loop
    corners_of(const Element &cell) const;

    /// The ring of @p nodes is spanned if its corners and mid-side nodes are
    /// all in the set.
    bool
    is_spanned(const Loop &nodes) const;

    /// @p corners are the set's nodes that are corners of cells.
    Span
    find_span(const std::vector<unsigned int> &corners) const;

    void
    add_loops(unsigned int             dimension,
              const std::string       &name,
              const std::vector<Loop> &loops);

    RawMesh           &raw;
    const NodeIndex    node;
    const unsigned int dim;
    const std::size_t  n_cells;

    /// By tag, an element's dimension and place.
    std::vector<std::tuple<std::size_t, unsigned int, std::size_t>> places;

    /// By dimension and folded name, the place in RawMesh::names.
    std::map<std::pair<unsigned int, std::string>, std::size_t> groups;

    /// The cells that have each node as a corner.
    const Buckets<unsigned int> cells_at;

    /// For the lower end of an edge, its other end and its mid-side node.
    const Buckets<std::array<unsigned int, 2>> edges_at;

    /// Of the set of nodes that is being added.
    std::vector<bool> is_member;
    bool              has_mid_side_nodes = false;
  };

  /// Give the note on elements that are no cells, such as springs and masses.
  /// @p counts are by the file's names for their types.
  void
  note_skipped_elements(const std::map<std::string, std::size_t> &counts,
                        RawMesh                                  &raw);
} // namespace HctVem
