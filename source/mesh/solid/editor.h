#pragma once

#include <optional>

#include "mesh/solid/periodic.h"

namespace HctVem
{
  /**
   * Cuts the edges, faces and cells of a solid. The mesh is conforming after
   * each step, since the neighbours gain the new vertices and faces. Periodic
   * partners are cut alike, and the parts keep their labels.
   */
  class SolidEditor
  {
  public:
    using Edge = std::array<unsigned int, 2>;

    SolidEditor(const Mesh &mesh, const std::vector<PeriodicPair> &pairs);

    const std::vector<Position> &
    vertices() const
    {
      return poly.rest.vertices;
    }

    unsigned int
    n_cells() const
    {
      return faces_of.size();
    }

    /// The faces of a cell, counter-clockwise from outside.
    Loops
    surface(unsigned int cell) const;

    /// Its corners, if the cell is a tetrahedron.
    std::optional<std::array<unsigned int, 4>>
    tetrahedron(unsigned int cell) const;

    /// The @p edge and its periodic copies.
    std::vector<Edge>
    copies_of(Edge edge) const;

    /// There are none if the two vertices have no edge.
    Loop
    cells_around(Edge edge) const;

    /// Return the new vertices at the parameter @p t, for each of copies_of().
    std::vector<unsigned int>
    split_edge(Edge edge, double t);

    /// Join two vertices across the cell's face that has both, if there is one
    /// and they have no edge yet.
    void
    split_face(unsigned int cell, Edge ends);

    /// Put a face into a loop of the cell's edges. The part with the vertex @p
    /// tip becomes a new cell, which is returned.
    unsigned int
    split_cell(unsigned int cell, Loop rim, unsigned int tip);

    /// The straight mesh. For each of its cells, @p ancestors gets the given
    /// one that it lies in.
    Mesh
    finish(std::vector<unsigned int> &ancestors) &&;

  private:
    struct Face
    {
      Loop         loop;
      unsigned int owner;
      unsigned int neighbour;
      unsigned int label;
    };

    void
    add_face(const Face &face);

    Loop
    faces_along(Edge edge) const;

    /// Whether a motion takes the face to a partner.
    bool
    is_moved(unsigned int face, std::size_t motion) const;

    void
    cut_face(unsigned int face, Edge ends);

    /// A line of a group is split with its edge.
    void
    split_line(Edge edge, Position inner);

    /// It has no faces until finish().
    PolyMesh poly;

    std::vector<Face> faces;
    /// The faces of each cell, and those at each vertex.
    std::vector<Loop> faces_of;
    std::vector<Loop> faces_at;

    std::vector<unsigned int> parents;

    /// Each periodic pair makes two: the group that is moved, and how.
    std::vector<std::pair<unsigned int, VertexImages>> motions;

    /// Those of Mesh::lines, by the coordinates of their ends.
    std::map<std::array<double, 6>, unsigned int> lines;
  };
} // namespace HctVem
