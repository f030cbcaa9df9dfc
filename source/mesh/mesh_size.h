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

    /// In the plane, after so many uniform refinements. Triangles become four.
    /// Otherwise this counts a quadrilateral for each corner.
    MeshSize
    refined(const unsigned int times) const
    {
      // After 400 times the counts are absurd enough, and still finite.
      MeshSize size = *this;
      for (unsigned int i = 0; i < std::min(times, 400U); ++i)
        {
          const double edges = size.entities[edge_entity], n = size.sides;
          size.entities[vertex_entity] +=
            edges + (size.has_polygons() ? size.cells : 0);
          size.entities[edge_entity] = 2 * edges + n;
          size.couplings = size.has_polygons() ? 16 * n : 4 * size.couplings;
          size.cells     = size.has_polygons() ? n : 4 * size.cells;
          size.sides = size.pieces = 4 * n;
        }
      return size;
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
