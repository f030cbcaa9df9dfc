#pragma once

#include "mesh/solid/closed_cell.h"

namespace HctVem
{
  /// Makes a PolyMesh of cells that each list their own faces.
  class CellJoiner
  {
  public:
    explicit CellJoiner(std::vector<Position> vertices);

    /// Its Cell::origin is its number.
    void
    add(const ClosedCell &cell);

    /// Make one face of two that have the same corners. Refuses a face with
    /// three cells, or with two on one side.
    void
    join();

    /// After join(), the face with these corners, or `none`.
    unsigned int
    find_face(Loop loop) const;

    /// The same for a face on the boundary, whose @p loop runs
    /// counter-clockwise from outside. If it lies between two cells, each gets
    /// one of its own.
    unsigned int
    find_wall(const Loop &loop);

    PolyMesh mesh;
    /// Of each cell.
    std::vector<std::size_t> tags;

  private:
    void
    add_neighbour(PolyMesh::Face &face,
                  unsigned int    cell,
                  bool            is_on_owners_side);

    /// The message on the first two cells on one side of a face. A face with
    /// three has two such, and is the better thing to report.
    std::string fold;

    /// Whether each face is make_canonical()'s reverse of what its owner sees.
    std::vector<bool> is_reversed;

    /// The faces come by their lowest vertex. Those of vertex v start here.
    std::vector<unsigned int> first_faces;

    /// For a face that find_wall() has cut open, its other side.
    std::map<unsigned int, unsigned int> backs;
  };
} // namespace HctVem
