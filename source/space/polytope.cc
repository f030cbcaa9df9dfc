#include "space/polytope.h"

namespace HctVem
{
  Polytope::Polytope(const Split    &split,
                     Corners         given,
                     const Position *inner_points)
    : split(split)
    , corners(std::move(given))
  {
    if (split.n_points == split.n_corners)
      return;

    for (unsigned int f = 0; f < split.faces.size() && split.dim == 3; ++f)
      if (split.faces[f].centre != none)
        {
          const Polygon  shape  = face(f);
          const Position centre = shape.centroid_offset();
          added.emplace_back(shape[0] + centre,
                             (shape[0] - corners[0]) + centre);
        }

    while (split.n_corners + added.size() < split.n_points)
      {
        const Position inner =
          split.dim == 2     ? Polygon{corners}.centroid_offset() :
          split.is_simplex() ? 0.25 * (offset(1) + offset(2) + offset(3)) :
                               *inner_points++;
        added.emplace_back(corners[0] + inner, inner);
      }
  }

  Simplex
  Polytope::piece(const unsigned int p) const
  {
    Simplex simplex;
    for (unsigned int c = 0; c <= split.dim; ++c)
      simplex.corners.push_back(point(split.pieces[p][c]));
    return simplex;
  }

  Simplex
  Polytope::shifted_piece(const unsigned int p) const
  {
    Simplex simplex;
    for (unsigned int c = 0; c <= split.dim; ++c)
      simplex.corners.push_back(offset(split.pieces[p][c]));
    return simplex;
  }

  Polygon
  Polytope::face(const unsigned int f) const
  {
    Polygon polygon;
    for (const unsigned int c : split.faces[f].corners)
      polygon.corners.push_back(corners[c]);
    return polygon;
  }

  bool
  Polytope::faces_inward(const unsigned int f) const
  {
    const auto [piece, side] = split.outer_sides[split.faces[f].first_side];
    const Position inside =
      offset(split.pieces[piece][opposite_corner(3, side)]);
    return dot(face(f).area_vector(),
               inside - offset(split.faces[f].corners[0])) > 0;
  }

  double
  Polytope::measure() const
  {
    double sum = 0;
    for (unsigned int p = 0; p < split.pieces.size(); ++p)
      sum += shifted_piece(p).measure();
    return sum;
  }

  Position
  Polytope::centroid() const
  {
    Position moment;
    for (unsigned int p = 0; p < split.pieces.size(); ++p)
      {
        const Simplex simplex = shifted_piece(p);
        moment                = moment + simplex.measure() * simplex.centre();
      }
    return corners[0] + (1 / measure()) * moment;
  }
} // namespace HctVem
