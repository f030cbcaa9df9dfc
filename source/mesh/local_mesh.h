#pragma once

#include <functional>
#include <memory>

#include "base/communicator.h"
#include "mesh/cell_batch.h"

namespace dealii
{
  template <int dim, int spacedim>
  class Triangulation;
}

namespace HctVem
{
  /// A side of a cell on the boundary.
  struct Face
  {
    unsigned int cell;
    unsigned int side;
    unsigned int label;
    Segment      segment;
  };

  /// The cells that one rank works on.
  class LocalMesh
  {
  public:
    /// Distribute the root's mesh. The other ranks' @p whole is not read.
    LocalMesh(const Mesh &whole, const Communicator &communicator);

    /// Call @p work for all batches, on all threads. An error stops all ranks.
    void
    for_each_batch(const std::function<void(const CellBatch &)> &work) const;

    /// The @p n numbers that @p work gives for each cell, [number][cell].
    Eigen::ArrayXXd
    evaluate(Index                                          n,
             const std::function<Batch(const CellBatch &)> &work) const;

    /// On the root, one number for each cell of the whole mesh.
    std::vector<double>
    gather(const std::vector<double> &values) const;

    Communicator communicator;

    /// The rank's own cells. Vertices are in the same order on all ranks.
    Mesh mesh;

    /// The cells' numbers in the whole mesh, ascending.
    std::vector<unsigned int> numbers;

    /// Sorted by cell.
    std::vector<Face> faces;

    MeshSize whole_size;

    /// The own cells in the same order, then the ghosts. Fully distributed on
    /// several ranks.
    std::shared_ptr<const dealii::Triangulation<2, 2>> triangulation;
  };
} // namespace HctVem
