#pragma once

#include "space/piece_basis.h"

namespace HctVem
{
  /**
   * The space on a flat polygonal face of a solid. It is the plane's
   * LocalSpace, in coordinates that depend only on the face's corners. So both
   * of its cells get the same functions.
   *
   * The unknowns are in the order of Unknowns::on_face(). The inner ones are
   * scaled so that their shape functions reach 1, however thin the face is. And
   * each has the mean of the corners' values added, so that all unknowns of the
   * function 1 are 1.
   */
  struct FaceSpace
  {
    /// The function that has the given @p node_values on the edges, and fits
    /// them best inside. They are ordered like the rows of `functions`.
    Eigen::VectorXd
    interpolate(const Eigen::VectorXd &node_values) const;

    /// The shape functions at the nodes of each of the face's
    /// Split::outer_sides, [side][node][function].
    Matrix functions;

    /// For each of these nodes, its number_nodes() within the face.
    std::vector<int> numbers;

    Index n_inner = 0;
  };

  /// A face of a solid, and where its corners are.
  struct PlacedFace
  {
    const Split *split;
    unsigned int face;
    Polygon      polygon;
  };

  /// @p basis is the plane's, of the solid's degree. Faces with the same split
  /// are worked on together.
  std::vector<FaceSpace>
  make_face_spaces(const PieceBasis              &basis,
                   const std::vector<PlacedFace> &faces);
} // namespace HctVem
