#pragma once

#include "mesh/buckets.h"
#include "mesh/solid/poly_mesh.h"

namespace HctVem
{
  /// Makes a PolyMesh of cells that each list their own faces.
  class CellJoiner
  {
  public:
    explicit CellJoiner(std::vector<Position> vertices);

    /**
     * The @p faces may run either way. A cell that is not closed, is flat or is
     * too large is refused by its @p tag. Its Cell::origin is its number.
     */
    void
    add_cell(Loops faces, std::size_t tag);

    /// The same for the corners of standard_faces().
    void
    add_standard_cell(const Loop &corners, std::size_t tag);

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
    /// The faces are turned alike.
    void
    add_closed_cell(Loops &faces, std::size_t tag);

    /// Turn all faces like the first, so that two run along each edge in
    /// opposite directions.
    void
    orient(Loops &faces, std::size_t n_corners, std::size_t tag);

    void
    add_neighbour(PolyMesh::Face &face,
                  unsigned int    cell,
                  bool            is_on_owners_side);

    /// Of the cell being added.
    struct Edge
    {
      unsigned int                from;
      unsigned int                to;
      std::array<unsigned int, 2> faces;
      /// -1 if both run along it in the same direction, and else 1.
      int sign;
    };
    std::vector<Edge> edges;
    /// That cell's numbers for its vertices, and for the edge between two.
    std::vector<unsigned int> places;
    std::vector<unsigned int> edge_table;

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
