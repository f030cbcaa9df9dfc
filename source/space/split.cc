#include "space/split.h"

#include <map>

namespace HctVem
{
  Split::Split(const unsigned int                       n_corners,
               std::vector<std::array<unsigned int, 3>> pieces)
    : n_corners(n_corners)
    , pieces(std::move(pieces))
  {
    link_sides();
  }

  Split
  Split::fan(const unsigned int n_corners)
  {
    std::vector<std::array<unsigned int, 3>> pieces;
    for (unsigned int s = 0; s < n_corners; ++s)
      pieces.push_back({{s, (s + 1) % n_corners, n_corners}});
    return {n_corners, pieces};
  }

  const Split &
  Split::whole_triangle()
  {
    static const Split split(3, {{{0, 1, 2}}});
    return split;
  }

  boost::container::small_vector<Triangle, 8>
  Split::triangles(const Polygon &cell) const
  {
    const Position centroid = has_centroid() ? cell.centroid() : Position();
    const auto     point    = [&](const unsigned int i) {
      return i < n_corners ? cell[i] : centroid;
    };
    boost::container::small_vector<Triangle, 8> result;
    for (const auto &[a, b, c] : pieces)
      result.push_back({{{point(a), point(b), point(c)}}});
    return result;
  }

  void
  Split::link_sides()
  {
    outer_sides.resize(n_corners);
    inner_edges.clear();
    std::map<std::pair<unsigned int, unsigned int>, PieceSide> unmatched;
    for (unsigned int p = 0; p < pieces.size(); ++p)
      for (unsigned int s = 0; s < 3; ++s)
        {
          const unsigned int from = pieces[p][s], to = pieces[p][next(s)];
          if (from < n_corners && to == (from + 1) % n_corners)
            outer_sides[from] = {p, s};
          else if (const auto twin = unmatched.find({to, from});
                   twin != unmatched.end())
            inner_edges.push_back({{twin->second, {p, s}}});
          else
            unmatched[{from, to}] = {p, s};
        }
  }
} // namespace HctVem
