#pragma once

#include "mesh/mesh.h"

namespace HctVem
{
  /// A mesh as files list it: an element stands once for each of its groups.
  /// Lines and triangles of high order carry the shapes of curved cells.
  struct MeshListing
  {
    struct Element
    {
      double
      value_in(const std::vector<double> &array) const
      {
        return origin != none ? array[origin] : 0;
      }

      unsigned int dimension;

      /// The corners come first. A polyhedron has the number of its faces, and
      /// then the size and the corners of each.
      std::vector<unsigned int> nodes;
      unsigned int              order = 1;

      /// Of a cell.
      unsigned int origin = none;

      unsigned int label = 0;
      /// Zero for none.
      int group = 0;
    };

    explicit MeshListing(const Mesh &mesh);

    const Mesh &mesh;

    /// By dimension.
    std::array<std::vector<Group>, 4> groups;
    /// The vertices come first.
    std::vector<Position> nodes;
    std::vector<Element>  elements;

  private:
    unsigned int
    add_node(Position position);

    /// An element in no group is left out, unless it is a cell or curved.
    void
    add(Element element, const Labels &labels, unsigned int label);

    /// Edge @p e of a cell, and the inner nodes of its curve.
    Element
    line(unsigned int cell, unsigned int e);

    /// Side @p s of a solid cell.
    Element
    surface(unsigned int cell, unsigned int s);

    Element
    whole(unsigned int cell) const;
  };
} // namespace HctVem
