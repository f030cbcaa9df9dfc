#pragma once

#include <vector>

#include "base/polygon.h"

namespace HctVem
{
  /**
   * How a cell is cut into triangles, its pieces. A piece lists the numbers of
   * its points counter-clockwise: those of the cell's corners, and `n_corners`
   * for the centroid. Cells of any shape with the same split are worked on
   * together.
   */
  struct Split
  {
    Split() = default;

    Split(unsigned int                             n_corners,
          std::vector<std::array<unsigned int, 3>> pieces);

    /// A piece from each side to the centroid. For a triangle this is the
    /// Hsieh-Clough-Tocher split.
    static Split
    fan(unsigned int n_corners);

    /// A triangle as its own only piece.
    static const Split &
    whole_triangle();

    /// The split with the fewest pieces that the cell needs: a triangle stays
    /// whole.
    const Split &
    coarsest() const
    {
      return n_corners == 3 ? whole_triangle() : *this;
    }

    bool
    has_centroid() const
    {
      return pieces.size() == n_corners;
    }

    boost::container::small_vector<Triangle, 8>
    triangles(const Polygon &cell) const;

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int)
    {
      archive &n_corners &pieces;
      link_sides();
    }

    /// A side of a piece.
    struct PieceSide
    {
      unsigned int piece;
      unsigned int side;
    };

    unsigned int                             n_corners = 0;
    std::vector<std::array<unsigned int, 3>> pieces;

    /// For each side of the cell.
    std::vector<PieceSide> outer_sides;

    /// The two sides that meet in each inner edge. They run in opposite
    /// directions.
    std::vector<std::array<PieceSide, 2>> inner_edges;

  private:
    void
    link_sides();
  };
} // namespace HctVem
