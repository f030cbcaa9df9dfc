#pragma once

#include "mesh/solid/poly_mesh.h"
#include "space/inner_points.h"

namespace HctVem
{
  /// Puts the corners and faces of one cell of a PolyMesh in order, and cuts it
  /// into pieces. It keeps its memory for the next cell.
  class CellSplitter
  {
  public:
    using Faces = boost::iterator_range<const unsigned int *>;

    /// The corners ascend by their @p ranks, if there are any.
    void
    reinit(const PolyMesh                  &poly,
           unsigned int                     cell,
           Faces                            own,
           const std::vector<unsigned int> &ranks);

    bool
    is_tetrahedron() const
    {
      return corners.size() == 4 && faces.size() == 4;
    }

    /// The PolyMesh's number of side @p s.
    unsigned int
    face(const unsigned int s) const
    {
      return order[s].second->number;
    }

    /// Unless it is a tetrahedron.
    Split
    make_split() const;

    /// The vertices.
    std::vector<unsigned int> corners;
    /// Measured from corner 0.
    std::vector<Position> inner_points;
    /// A split is known by the sizes of its faces and by its pieces.
    std::u16string key;

  private:
    struct OwnFace
    {
      unsigned int number;
      /// Canonical, in the cell's numbers for its corners.
      Loop loop;
      /// Whether that is clockwise from outside.
      bool is_reversed;

      /// See Split::Face.
      unsigned int centre;
      unsigned int n_sides;
    };

    void
    split(const std::vector<Position> &vertices);

    /// Add the face's centre and triangles.
    void
    split_face(const std::vector<Position> &vertices, OwnFace &face);

    std::vector<OwnFace>                             faces;
    std::vector<std::pair<std::uint64_t, OwnFace *>> order;

    /// Measured from corner 0.
    std::vector<Position>         points;
    std::vector<OrientedTriangle> surface;
    std::vector<Split::Piece>     pieces;
  };
} // namespace HctVem
