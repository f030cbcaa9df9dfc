#pragma once

#include "base/communicator.h"
#include "mesh/mesh.h"

namespace HctVem
{
  /// The entities that a rank has in common with others.
  struct SharedNodes
  {
    /// They come first among the rank's entities of their kind.
    ByEntity counts{};

    /// Their numbers among all ranks' shared entities, kind by kind.
    std::vector<unsigned int> numbers;

    /// Rank r owns the numbers from bounds[r] up to bounds[r + 1].
    std::vector<unsigned int> bounds{0, 0};
  };

  /// One rank's cells, in the order of the whole mesh. It has no ghost cells.
  struct MeshShare : Mesh
  {
    template <typename Archive>
    void
    serialize(Archive &archive, const unsigned int version)
    {
      Mesh::serialize(archive, version);
      archive &numbers &shared.counts &shared.numbers &shared.bounds;
    }

    /// Each cell's number in the whole mesh, ascending.
    std::vector<unsigned int> numbers;

    SharedNodes shared;
  };

  /// Partition the root's @p mesh with METIS, and hand each rank its share. On
  /// one rank, the mesh is moved into the share.
  MeshShare
  share_out(Mesh &mesh, const Communicator &communicator);
} // namespace HctVem
