#pragma once

#include "mesh/solid/poly_mesh.h"

namespace HctVem
{
  /**
   * Cuts boundary faces that lie on each other into the parts that they have in
   * common, and the rest. Beside an octree's hanging nodes, these parts are the
   * small faces.
   */
  class Overlay
  {
  public:
    /// It cuts nothing.
    Overlay() = default;

    /// The @p mesh gains the vertices where edges cross. The @p reaches are
    /// those of find_coincident(), by which it must have been welded.
    Overlay(PolyMesh &mesh, std::vector<double> reaches);

    bool
    is_empty() const
    {
      return parts.empty();
    }

    /// What any face becomes, with the vertices inside its edges. The parts run
    /// either way.
    Loops
    parts_of(const Loop &face) const;

    /// The vertices along an edge, with both its ends.
    Loop
    chain(unsigned int from, unsigned int to) const;

  private:
    void
    find_hanging_nodes(const std::vector<Position> &vertices,
                       const std::vector<double>   &reaches);

    /// By canonical loop.
    std::map<Loop, Loops> parts;

    /// The vertices inside an edge, from its lower end on.
    std::map<std::pair<unsigned int, unsigned int>, Loop> hanging;
  };
} // namespace HctVem
