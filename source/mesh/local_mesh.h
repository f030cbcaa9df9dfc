#pragma once

#include <functional>

#include "mesh/cell_batch.h"
#include "mesh/partition.h"

namespace HctVem
{
  /// The cells that one rank works on.
  class LocalMesh : public MeshShare
  {
  public:
    /// At most so many cells count as large, by their measure. Data may vary
    /// much on them, and rich rules for so few cost little. Curved cells get
    /// them too. A rule has far more points in a solid, so there the pieces are
    /// counted.
    std::size_t
    n_large_cells() const
    {
      return dim == 2 ?
               4096 :
               std::lround(4096 * whole_size.cells / whole_size.pieces);
    }

    /// Distribute the root's mesh. The other ranks' @p given is not read. Then
    /// each rank may @p subdivide its share.
    LocalMesh(Mesh                                    given,
              const Communicator                     &communicator,
              const std::function<void(MeshShare &)> &subdivide = {});

    /// On the root, the mesh that was distributed. Unless this one
    /// `is_subdivided`, that is the mesh of all ranks.
    const MeshShare &
    distributed() const
    {
      return communicator.size == 1 ? *this : kept_on_root;
    }

    /// The root does the @p work, on a mesh with at least the cells that touch
    /// the @p points. Its vertices reach as far as those of the whole mesh.
    void
    on_root_near(const std::vector<Position>                  &points,
                 const std::function<void(const MeshShare &)> &work) const;

    CellBatch
    batch(const std::size_t index) const
    {
      return {*this, batches[index], index, has_large_cells[index]};
    }

    std::size_t
    batch_index(const std::size_t cell) const
    {
      return places[cell] / n_lanes;
    }

    Index
    lane_of(const std::size_t cell) const
    {
      return places[cell] % n_lanes;
    }

    /// The batch that holds a cell, and the cell's lane in it.
    std::pair<CellBatch, Index>
    batch_with(const std::size_t cell) const
    {
      return {batch(batch_index(cell)), lane_of(cell)};
    }

    /// The place in `faces` of a side with a label.
    std::size_t
    face_index(const unsigned int cell, const unsigned int side) const
    {
      return std::partition_point(faces.begin(),
                                  faces.end(),
                                  [&](const Face &face) {
                                    return std::pair(face.cell, face.side) <
                                           std::pair(cell, side);
                                  }) -
             faces.begin();
    }

    /// Call @p work for all batches, on all threads. An error stops all ranks.
    void
    for_each_batch(const std::function<void(const CellBatch &)> &work) const;

    /// The @p n numbers that @p work gives for each cell, [number][cell].
    Eigen::ArrayXXd
    evaluate(Index                                          n,
             const std::function<Batch(const CellBatch &)> &work) const;

    /// Around the boxes of all ranks.
    Bounds
    unite(const Bounds &own) const;

    Bounds
    whole_bounds() const
    {
      return unite(bounds_of(outline()));
    }

    /// The vertices, and many points of the curved faces.
    std::vector<Position>
    outline() const;

    /// On the root, one number for each cell of the whole mesh.
    std::vector<double>
    gather(const std::vector<double> &values) const;

    Communicator communicator;

    /// If so, no rank has ever held the whole mesh.
    bool is_subdivided;

    MeshSize whole_size;

    /// On any rank.
    bool has_curves;

    /// Sorted by cell.
    std::vector<Face> faces;

    std::vector<BatchCells> batches;

    /// Whether the whole mesh has cells that are not large.
    bool
    has_small_cells() const
    {
      return whole_size.cells > n_large_cells();
    }

    /// A chunk is a range of consecutive cells, and of the batches that hold
    /// them. Chunk i has the batches from chunks[i] up to chunks[i + 1].
    std::vector<std::size_t> chunks{0};
    /// The cells in each but the last.
    std::size_t chunk_size = 0;

  private:
    void
    form_batches(const std::vector<double> &measures, double small_measure);

    /// For each cell, n_lanes * batch + lane.
    std::vector<unsigned int> places;

    /// For each batch.
    std::vector<bool> has_large_cells;

    /// Empty on one rank.
    MeshShare kept_on_root;
  };
} // namespace HctVem
