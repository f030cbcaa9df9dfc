#pragma once

#include "postprocess/sampler.h"

namespace HctVem
{
  /// A solution is drawn on patches, each a lattice of small triangles. The
  /// patches are the pieces, but in a large mesh a triangle stays whole.
  class Patches : public Splitting
  {
  public:
    /// Cut each side of a patch into @p wanted segments, or fewer if the mesh
    /// would get over @p budget triangles.
    Patches(const Solution &solution, unsigned int wanted, double budget);

    /// From a solution's coefficients to the lattices.
    const Sampler &
    sampler(const CellBatch &cells) const
    {
      return cells.split.n_corners == 3 && across_pieces ? *across_pieces :
                                                           on_pieces;
    }

    const unsigned int                             n_subdivisions;
    const Points                                   points;
    const std::vector<std::array<unsigned int, 3>> triangles;

  private:
    const Sampler          on_pieces;
    std::optional<Sampler> across_pieces;
  };

  /// Numbers the points of all patches. Neighbours share theirs, unless the
  /// solution or the material may jump between them.
  class PatchNumbering
  {
  public:
    PatchNumbering(const Solution &solution, const Patches &patches);

    /// Where each cell's patches start among all, and their total.
    std::vector<std::size_t> first_patches{0};

    /// [patch][point of the lattice]
    std::vector<unsigned int> numbers;

    unsigned int n_points = 0;

  private:
    /// The points that a cell has put on a vertex or an edge.
    struct Claim
    {
      unsigned int cell  = none;
      unsigned int first = 0;
    };

    /// The first of the @p n points that @p cell is to use there.
    unsigned int
    take(Claim &claim, unsigned int cell, unsigned int n);

    void
    add_cell(unsigned int cell, const Split &split);

    const LocalMesh   &mesh;
    const bool         is_continuous;
    const unsigned int n_subdivisions;
    const std::size_t  per_patch;

    /// The lattice's points along each side, with both ends, and all others.
    std::array<std::vector<unsigned int>, 3> on_sides;
    std::vector<unsigned int>                inside;

    std::vector<Claim> vertices;
    std::vector<Claim> edges;
  };
} // namespace HctVem
