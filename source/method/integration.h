#pragma once

#include "element/piecewise_basis.h"
#include "problem/field.h"

/// How finely the problem's data are integrated.
namespace HctVem
{
  /// Whether cells are so few that data may vary much on one, and rich rules
  /// cost little.
  inline bool
  is_coarse(const MeshSize &size)
  {
    return size.cells <= 4096;
  }

  /// The exactness of the rich rules, for functions of the given degree.
  constexpr unsigned int
  rich_exactness(const unsigned int degree)
  {
    return 2 * degree + 9;
  }

  /// The exactness of the rules that integrate data times two functions of a
  /// degree.
  inline unsigned int
  data_exactness(const unsigned int degree, const MeshSize &size)
  {
    return is_coarse(size) ? rich_exactness(degree) : 2 * degree;
  }

  /// Integrates a field against the functions of a basis, on each of some
  /// pieces.
  struct LoadRule
  {
    /// Plain quadrature.
    static LoadRule
    quadrature(const PiecewiseBasis &basis, const Rule &rule);

    /**
     * The rule for the source. On fine meshes the source is replaced by its L2
     * projection onto P_degree, which needs a third of the points of a rule on
     * the split, and adds an error two orders below the method's.
     */
    static LoadRule
    for_source(const PiecewiseBasis &basis,
               unsigned int          degree,
               bool                  interpolated,
               const MeshSize       &size);

    /// [piece][function]
    Batch
    integrate(const Batch &values, const Pieces &pieces) const
    {
      return apply_to_blocks(weights, pieces.times_area(values));
    }

    Batch
    integrate(const RegionalField &field,
              const CellBatch     &cells,
              const Pieces        &pieces) const
    {
      return integrate(field.values({cells, pieces, points}), pieces);
    }

    /// In barycentric coordinates.
    Matrix points;

    /// [function][point]
    Matrix weights;
  };
} // namespace HctVem
