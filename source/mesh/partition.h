#pragma once

#include "base/communicator.h"
#include "mesh/mesh.h"

namespace HctVem
{
  /// One rank's share of a mesh.
  struct MeshShare
  {
    template <typename Archive>
    void
    serialize(Archive &archive)
    {
      archive(mesh, numbers, ghost_owners, whole_size);
    }

    /**
     * The rank's own cells, and then the ghost cells that share a vertex with
     * them. The vertices and the own cells are in the order of the whole mesh.
     */
    Mesh mesh;

    /// Each cell's number in the whole mesh.
    std::vector<unsigned int> numbers;

    std::vector<unsigned int> ghost_owners;

    MeshSize whole_size;
  };

  /// Partition the root's @p mesh with METIS, and hand each rank its share.
  MeshShare
  share_out(const Mesh &mesh, const Communicator &communicator);
} // namespace HctVem
