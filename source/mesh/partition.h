#pragma once

#include "base/communicator.h"
#include "mesh/mesh.h"

namespace HctVem
{
  /// The entities that a rank has in common with others.
  struct SharedNodes
  {
    /// That of a rank's entity, or `none`.
    unsigned int
    number_of(const unsigned int kind, const unsigned int entity) const
    {
      return entity < counts[kind] ?
               numbers[std::accumulate(
                 counts.begin(), counts.begin() + kind, entity)] :
               none;
    }

    bool
    is_owned(const unsigned int number, const Communicator &ranks) const
    {
      return number >= bounds[ranks.rank] && number < bounds[ranks.rank + 1];
    }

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

    /// The share's number for a cell of the whole mesh, or `none`.
    unsigned int
    own_cell(const unsigned int number) const
    {
      const auto own = std::lower_bound(numbers.begin(), numbers.end(), number);
      return own != numbers.end() && *own == number ? own - numbers.begin() :
                                                      none;
    }

    /// Each cell's number in the whole mesh, ascending.
    std::vector<unsigned int> numbers;

    SharedNodes shared;
  };

  /// As the only share.
  MeshShare
  undivided(Mesh mesh);

  /// Partition the root's @p mesh with METIS, and hand each rank its share. On
  /// one rank, the mesh is moved into the share.
  MeshShare
  share_out(Mesh &mesh, const Communicator &communicator);
} // namespace HctVem
