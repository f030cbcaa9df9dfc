#pragma once

#include "mesh/mesh.h"

namespace HctVem
{
  /// Leads from a side to others. Sides are numbered as in Mesh::sides.
  class Adjacency
  {
  public:
    explicit Adjacency(const Mesh &mesh);

    /// The sides that join two vertices, in either direction.
    std::vector<unsigned int>
    between(unsigned int a, unsigned int b) const;

    /// The following side of the same cell.
    unsigned int
    after(const unsigned int side) const
    {
      return side + 1 < mesh.starts[cells[side] + 1] ? side + 1 :
                                                       mesh.starts[cells[side]];
    }

    unsigned int
    before(const unsigned int side) const
    {
      return (side > mesh.starts[cells[side]] ? side :
                                                mesh.starts[cells[side] + 1]) -
             1;
    }

    /// For each side, its cell.
    std::vector<unsigned int> cells;

    /// For each side, the neighbour's side that it meets, or `none`.
    std::vector<unsigned int> twins;

  private:
    const Mesh &mesh;

    /// For each lower vertex, the sorted pairs of higher vertex and side.
    std::vector<unsigned int>                          starts;
    std::vector<std::pair<unsigned int, unsigned int>> entries;
  };

  /**
   * Number cells, vertices and edges so that neighbours are near in memory, and
   * find the connected parts. Unused vertices go. A vertex in which cells only
   * touch is doubled, since nothing flows through a point. Return each cell's
   * former number.
   */
  std::vector<unsigned int>
  sort_mesh(Mesh &mesh);
} // namespace HctVem
