#pragma once

#include "mesh/partition.h"

namespace HctVem
{
  /// Ways to cut a simplex at the midpoints of all its edges. Each must cut a
  /// face into four similar triangles.
  struct Cuts
  {
    /// The midpoint of two corners, in ascending order, or a corner twice.
    using Point = std::array<unsigned int, 2>;

    /// The children, which in the plane run counter-clockwise.
    using Pattern = std::vector<std::vector<Point>>;

    /// Cut off the corners. A tetrahedron leaves an octahedron, which is cut
    /// around its shortest diagonal. That keeps the shapes bounded (Zhang,
    /// Houston J. Math. 21, 1995).
    static Cuts
    regular(unsigned int dim);

    std::vector<Pattern>                                  patterns;
    std::function<std::size_t(const Polytope::Corners &)> choose;
  };

  /**
   * Refine all cells of a mesh of simplices that has no periodic faces, on all
   * ranks together. Each works on its own share, and the result does not depend
   * on the partition: cell n of the whole mesh has the children from 2^dim n
   * on. Sides hand down their labels and curves.
   */
  MeshShare
  subdivide(const MeshShare &mesh, const Cuts &cuts, const Communicator &ranks);

  /// The same for a whole mesh.
  Mesh
  subdivide(const Mesh &mesh);
} // namespace HctVem
