#pragma once

#include "space/unknowns.h"

#include <numeric>

namespace HctVem
{
  /// Counts as real numbers, since they are also predicted for absurd requests.
  struct MeshSize
  {
    bool
    has_polygons() const
    {
      return sides > (dim + 1) * cells;
    }

    /// After so many uniform refinements.
    MeshSize
    refined(const unsigned int times) const
    {
      // After 300 times the counts are absurd enough, and still finite.
      MeshSize size = *this;
      for (unsigned int i = 0; i < std::min(times, 300U); ++i)
        dim == 2 ? size.refine_plane() : size.refine_solid();
      return size;
    }

    /// Triangles become four. Otherwise this counts a quadrilateral for each
    /// corner.
    void
    refine_plane()
    {
      const double edges = entities[edge_entity], n = sides;
      entities[vertex_entity] += edges + (has_polygons() ? cells : 0);
      entities[edge_entity] = 2 * edges + n;
      couplings             = has_polygons() ? 16 * n : 4 * couplings;
      cells                 = has_polygons() ? n : 4 * cells;
      sides = pieces = 4 * n;
    }

    /// Cells become eight. The other counts are exact for tetrahedra.
    void
    refine_solid()
    {
      const auto [vertices, edges, triangles, polygons] = entities;
      if (has_polygons())
        entities = {{8 * vertices, 8 * edges, 8 * triangles, 8 * polygons}};
      else
        entities = {{vertices + edges,
                     2 * edges + 3 * triangles + cells,
                     4 * triangles + 8 * cells}};
      for (double *count : {&cells, &sides, &pieces, &couplings})
        *count *= 8;
    }

    /// Those inside the cells.
    double
    n_interior(const unsigned int degree) const
    {
      return cells * static_cast<double>(n_polynomials(dim, Index(degree) - 2));
    }

    double
    n_unknowns(const unsigned int degree) const
    {
      return std::inner_product(entities.begin(),
                                entities.end(),
                                entity_sizes(degree).begin(),
                                n_interior(degree));
    }

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int)
    {
      archive &dim &entities &cells &sides &pieces &couplings;
    }

    unsigned int                       dim = 2;
    std::array<double, n_entity_kinds> entities{};
    double                             cells  = 0;
    double                             sides  = 0;
    double                             pieces = 0;
    /// The sum of the squared numbers of corners, which measures the matrix.
    double couplings = 0;
  };
} // namespace HctVem
