#pragma once

#include <deal.II/fe/mapping.h>

#include "plugin/element/versions.h"
#include "space/unknowns.h"

/**
 * What ties the unknowns of SimplexSpace to a cell of deal.II.
 *
 * In the *reference order*, a cell's shape functions are those of its vertices,
 * of its lines in the cell's direction, of its triangular faces with their
 * vertices ascending in the cell, and of the interior.
 */
namespace HctVem
{
  template <int dim>
  Position
  to_position(const dealii::Tensor<1, dim> &point)
  {
    Position position;
    for (unsigned int d = 0; d < dim; ++d)
      position[d] = point[d];
    return position;
  }

  template <int dim>
  dealii::Point<dim>
  to_point(const Position position)
  {
    dealii::Point<dim> point;
    for (unsigned int d = 0; d < dim; ++d)
      point[d] = position[d];
    return point;
  }

  template <int dim>
  std::vector<dealii::Point<dim>>
  to_points(const Points &positions)
  {
    std::vector<dealii::Point<dim>> points(positions.size());
    std::transform(
      positions.begin(), positions.end(), points.begin(), to_point<dim>);
    return points;
  }

  /// deal.II's weights add up to the measure of the reference simplex.
  template <int dim>
  dealii::Quadrature<dim>
  to_quadrature(const Rule &rule)
  {
    const Eigen::VectorXd weights =
      reference_simplex(dim).measure() * rule.weights;
    return {to_points<dim>(rule.points),
            std::vector<double>(weights.begin(), weights.end())};
  }

  /// The unknowns of FE_HCTVirtual.
  const Unknowns &
  element_unknowns(unsigned int dim, unsigned int degree);

  /// The unknown behind each shape function in the reference order.
  std::vector<Index>
  unknown_of_shape_function(const Unknowns &unknowns);

  /**
   * The place in the reference order of each entry of
   * `cell->get_dof_indices()`. A line or face stores its unknowns in the order
   * of its own vertices, so that all its cells agree on them.
   */
  template <int dim>
  std::vector<unsigned int>
  reference_numbers(const Unknowns      &unknowns,
                    const TriaCell<dim> &cell,
                    bool                 is_in_system);

  /// Whether reference_numbers() are 0, 1, 2 and so on for all cells.
  constexpr bool
  has_reference_order(const unsigned int dim,
                      const unsigned int degree,
                      const bool         is_in_system)
  {
    // A direction matters only to a line or face with two or more unknowns.
    return degree <= 2 || ((dim == 2 || degree == 3) &&
                           deal_ii_orients_lines(dim, is_in_system));
  }

  /// The straight simplex between the cell's vertices. Throws for other cells.
  template <int dim>
  Simplex
  simplex_of(const dealii::Mapping<dim> &mapping, const TriaCell<dim> &cell);

  /// deal.II makes no constraints for them, so the space would have gaps.
  [[noreturn]] void
  refuse_hanging_nodes_in_solid();

  /// An active cell that touches all of a face, or a part of it.
  template <int dim>
  struct Neighbor
  {
    TriaCell<dim> cell;
    unsigned int  face;

    /// What they share of each cell's face: 0 for all of it, and otherwise one
    /// more than the number of a child.
    unsigned int own_part;
    unsigned int neighbor_part;
  };

  /// None on the boundary, and several where the face has a hanging node.
  template <int dim>
  std::vector<Neighbor<dim>>
  neighbors_across(const TriaCell<dim> &cell, unsigned int face);
} // namespace HctVem
