#pragma once

#include <deal.II/fe/mapping.h>

#include "plugin/element/versions.h"
#include "space/unknowns.h"

/// What ties the unknowns of SimplexSpace to a cell of deal.II.
namespace HctVem
{
  /// The unknowns of FE_HCTVirtual.
  Unknowns
  element_unknowns(unsigned int degree);

  /// The straight triangle between the cell's vertices. Throws for other cells.
  Simplex
  triangle_of(const dealii::Mapping<2>                      &mapping,
              const dealii::Triangulation<2>::cell_iterator &cell);

  /// An active cell that touches all of a face, or one half of it.
  struct Neighbor
  {
    dealii::Triangulation<2>::cell_iterator cell;
    unsigned int                            face;

    /// Which half of each cell's face they share: 0 or 1 in the direction of
    /// its line, or `whole`.
    static constexpr unsigned int whole = 2;
    unsigned int                  own_half;
    unsigned int                  neighbor_half;
  };

  /// None on the boundary, and two where the face has a hanging node.
  std::vector<Neighbor>
  neighbors_across(const dealii::Triangulation<2>::cell_iterator &cell,
                   unsigned int                                   face);

  /// The unknown behind each shape function in the reference order: vertices,
  /// lines in the cell's direction, and the interior.
  std::vector<Index>
  unknown_of_shape_function(const Unknowns &unknowns);

  /// Reorder entries for the shape functions of FE_HCTVirtual, from the
  /// reference order to that of `cell->get_dof_indices()`, or back.
  template <typename Entry>
  std::vector<Entry>
  oriented(std::vector<Entry>                             entries,
           const unsigned int                             degree,
           const dealii::Triangulation<2>::cell_iterator &cell,
           const bool                                     is_in_system)
  {
    if (!deal_ii_orients_lines(is_in_system))
      for (unsigned int side = 0; side < 3; ++side)
        if (cell->line(side)->vertex_index(0) != cell->vertex_index(side))
          {
            const auto first = entries.begin() + 3 + side * (degree - 1);
            std::reverse(first, first + degree - 1);
          }
    return entries;
  }
} // namespace HctVem
