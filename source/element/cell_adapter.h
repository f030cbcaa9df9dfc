#pragma once

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

#include "element/unknowns.h"

/// What ties the unknowns of LocalSpace to a cell of deal.II.
namespace HctVem
{
  /// The unknowns of FE_HCTVirtual.
  Unknowns
  element_unknowns(unsigned int degree);

  /// The cell's triangle. Throws unless it is one, without hanging nodes.
  Triangle
  triangle_of(const dealii::Mapping<2>                      &mapping,
              const dealii::Triangulation<2>::cell_iterator &cell);

  /**
   * The unknown behind each of the cell's shape functions. deal.II puts the
   * interior last, and numbers along a line in the line's stored direction,
   * which is against the cell's for one of its two neighbours.
   */
  std::vector<Index>
  unknown_of_shape_function(
    const Unknowns                                &unknowns,
    const dealii::Triangulation<2>::cell_iterator &cell);

  /// Points at which a function is sampled, and the map from the samples to its
  /// unknowns.
  struct Sampling
  {
    explicit Sampling(const Unknowns &unknowns);

    std::vector<dealii::Point<2>> points;
    Matrix                        to_unknowns;
  };

  [[noreturn]] void
  throw_hanging_nodes();
} // namespace HctVem
