#pragma once

#include "mesh/local_mesh.h"
#include "problem/field.h"
#include "space/piecewise_basis.h"

/// How finely the problem's data are integrated.
namespace HctVem
{
  /// The exactness of the rich rules, for functions of the given degree.
  constexpr unsigned int
  rich_exactness(const unsigned int dim, const unsigned int degree)
  {
    return 2 * degree + (dim == 2 ? 9 : 4);
  }

  /// Large cells get rich rules, and the others lean ones.
  struct RuleChoice
  {
    /// Of the rules that integrate data times two functions of a degree.
    unsigned int
    exactness(const unsigned int degree) const
    {
      return is_rich ? rich_exactness(dim, degree) : 2 * degree;
    }

    /// That rule on the reference simplex.
    Rule
    rule(const unsigned int degree) const
    {
      return simplex_rule(dim, exactness(degree));
    }

    bool is_rich = true;

    /// Whether the mesh has other cells than simplices.
    bool         has_polygons = false;
    unsigned int dim          = 2;
  };

  /// Something that depends on the rules, for large cells and for the others.
  template <typename T>
  class ByCellSize
  {
  public:
    /// @p make turns a RuleChoice into a T.
    template <typename Make>
    ByCellSize(const LocalMesh &mesh, const Make &make)
      : rich(make(RuleChoice{true, mesh.whole_size.has_polygons(), mesh.dim}))
    {
      if (mesh.has_small_cells())
        lean.emplace(
          make(RuleChoice{false, mesh.whole_size.has_polygons(), mesh.dim}));
    }

    const T &
    operator[](const CellBatch &cells) const
    {
      return cells.are_large ? rich : *lean;
    }

    T rich;

  private:
    std::optional<T> lean;
  };

  /// Integrates a field against the functions of a basis, on each of some
  /// pieces.
  struct LoadRule
  {
    /// Plain quadrature.
    static LoadRule
    quadrature(const PiecewiseBasis &basis, const Rule &rule);

    /**
     * The rule for the source. The lean one replaces the source by its L2
     * projection onto P_degree, which needs a third of the points of a rule on
     * the split, and adds an error two orders below the method's.
     */
    static LoadRule
    for_source(const PiecewiseBasis &basis,
               unsigned int          degree,
               bool                  interpolated,
               RuleChoice            choice);

    /// [piece][function]
    Batch
    integrate(const Batch &values, const Pieces &pieces) const
    {
      return apply_to_blocks(weights, pieces.times_measure(values, points));
    }

    Batch
    integrate(const RegionalField &field,
              const CellBatch     &cells,
              const Pieces        &pieces) const
    {
      return integrate(field.values({cells, pieces, points}), pieces);
    }

    /// Each cell's integral, as this rule sees it.
    Lanes
    total(const Integrand &integrand,
          const CellBatch &cells,
          const Pieces    &pieces) const
    {
      return pieces.integral(
        plain_weights, integrand({cells, pieces, points}), points);
    }

    /// In barycentric coordinates.
    Matrix points;

    /// [function][point]
    Matrix weights;

    /// Those for the function 1.
    Eigen::VectorXd plain_weights;
  };
} // namespace HctVem
