#pragma once

#include "base/curve.h"

namespace HctVem
{
  /// The barycentric coordinates of a point in a simplex.
  using Weights = std::array<double, 4>;

  /**
   * How far an edge or a triangle is from being straight. With the weights a, b
   * and c of its corners, an edge moves a point by a b q(b - a), and a triangle
   * by a b c q(b - a, 2 c - a - b), with a polynomial q.
   *
   * That vanishes on each side of a cell that lacks one of the corners, and on
   * the others it does not depend on the cell. So neighbours fit together.
   */
  struct Bulge
  {
    using Corners = std::vector<unsigned int>;

    /// The weights of the equidistant points inside an edge or a triangle.
    static std::vector<Weights>
    nodes(unsigned int n_corners, unsigned int order);

    /// The one that has these @p offsets at the nodes().
    static Bulge
    through(Corners                      corners,
            unsigned int                 order,
            const std::vector<Position> &offsets);

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int)
    {
      archive &corners &order &q;
    }

    Corners corners;

    /// The degree of the whole product.
    unsigned int order = 1;

    /// By the powers of the second variable, and then those of the first.
    std::vector<Position> q{};
  };

  /// What a curved cell or face adds to the straight one.
  struct Shape
  {
    struct Offset
    {
      Position value;
      /// The derivatives by each weight.
      std::array<Position, 4> slopes;
    };

    /// For a simplex.
    Offset
    operator()(const Weights &weights) const;

    /// The bulges that have all their corners among these, each corner named by
    /// its place in the list.
    template <typename Corners>
    Shape
    seen_from(const Corners &corners) const
    {
      Shape result;
      for (const Bulge &bulge : bulges)
        {
          Bulge::Corners places;
          for (const unsigned int corner : bulge.corners)
            if (const auto place =
                  std::find(corners.begin(), corners.end(), corner);
                place != corners.end())
              places.push_back(place - corners.begin());
          if (places.size() == bulge.corners.size())
            result.bulges.push_back({places, bulge.order, bulge.q});
        }
      return result;
    }

    void
    add(const Shape &other)
    {
      bulges.insert(bulges.end(), other.bulges.begin(), other.bulges.end());
    }

    bool
    is_straight() const
    {
      return bulges.empty();
    }

    /// The highest of the bulges.
    unsigned int
    order() const;

    /// A bound for the offset.
    double
    reach() const;

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int)
    {
      archive &bulges;
    }

    std::vector<Bulge> bulges;
  };
} // namespace HctVem
