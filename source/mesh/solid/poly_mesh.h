#pragma once

#include "mesh/buckets.h"
#include "mesh/mesh.h"

namespace HctVem
{
  /// The most faces that a cell of a file may have.
  constexpr unsigned int max_faces = 256;

  /// The vertices around a face.
  using Loop  = boost::container::small_vector<unsigned int, 8>;
  using Loops = boost::container::small_vector<Loop, 6>;

  /// Those of a tetrahedron or a pyramid, whose last corner is the tip, or of a
  /// prism, whose top follows its bottom. A hexahedron is a prism.
  Loops
  standard_faces(const Loop &corners);

  /// The ends of such a cell's edges, in VTK's order: around the bottom, around
  /// the top, and upwards.
  boost::container::small_vector<std::array<unsigned int, 2>, 12>
  standard_edges(unsigned int n_corners);

  /// Those that come twice in a row, or again at the end.
  void
  drop_repeated_corners(Loop &loop);

  /// Start at the lowest vertex, and go on to the lower of its neighbours.
  /// Return whether that has reversed the @p loop.
  bool
  make_canonical(Loop &loop);

  /// A solid as faces between cells, as OpenFOAM has it. Meshes are made and
  /// changed in this form, and then turned into a Mesh.
  struct PolyMesh
  {
    struct Face
    {
      /// Where its loop is in `corners`. That runs counter-clockwise, seen from
      /// outside the owner.
      std::size_t  first;
      unsigned int size;

      unsigned int owner;
      unsigned int neighbour = none;
      unsigned int label     = none;
    };

    boost::iterator_range<const unsigned int *>
    corners_of(const Face &face) const
    {
      return {&corners[face.first], &corners[face.first] + face.size};
    }

    Loop
    loop(const Face &face) const
    {
      return {&corners[face.first], &corners[face.first] + face.size};
    }

    template <typename Vertices>
    Polygon
    polygon(const Vertices &loop) const
    {
      Polygon result;
      result.corners.resize(loop.size());
      std::transform(
        loop.begin(),
        loop.end(),
        result.corners.begin(),
        [&](const unsigned int vertex) { return rest.vertices[vertex]; });
      return result;
    }

    Buckets<unsigned int>
    faces_by_cell() const
    {
      return {
        cells.size(), [&](const auto &add) {
          for (unsigned int f = 0; f < faces.size(); ++f)
            for (const unsigned int cell : {faces[f].owner, faces[f].neighbour})
              if (cell != none)
                add(cell, f);
        }};
    }

    /// Append a face with the cells and the label of @p like.
    template <typename Vertices = Loop>
    void
    add_face(const Vertices &loop, Face like)
    {
      like.first = corners.size();
      like.size  = loop.size();
      faces.push_back(like);
      for (const unsigned int vertex : loop)
        corners.push_back(vertex);
    }

    /// The vertices, the groups and the cell arrays.
    Mesh rest;

    std::vector<Cell>         cells;
    std::vector<Face>         faces;
    std::vector<unsigned int> corners;
  };

  /// Replace each face that is not flat to rounding by the Delaunay triangles
  /// in its mean plane.
  void
  triangulate_warped_faces(PolyMesh &mesh);

  /// As sort_mesh() does in the plane: put neighbours near each other in
  /// memory, find the connected parts, drop unused vertices, and double those
  /// in which cells only touch. Returns the former number of each cell.
  std::vector<unsigned int>
  sort_cells(PolyMesh &mesh);
} // namespace HctVem
