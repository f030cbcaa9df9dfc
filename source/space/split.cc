#include "space/split.h"

#include <map>
#include <mutex>
#include <utility>

namespace HctVem
{
  Split::Split(const unsigned int n_corners, std::vector<Piece> given_pieces)
    : n_corners(n_corners)
    , pieces(std::move(given_pieces))
  {
    std::vector<Piece> outer;
    for (unsigned int s = 0; s < n_corners; ++s)
      {
        const unsigned int end = (s + 1) % n_corners;
        edges.push_back({{s, end}});
        faces.push_back({{s, end}, {s}, none, s});
        outer.push_back({{s, end}});
      }
    link_sides(outer);
  }

  Split::Split(const unsigned int        n_corners,
               std::vector<Face>         given_faces,
               const std::vector<Piece> &triangles,
               std::vector<Piece>        given_pieces)
    : dim(3)
    , n_corners(n_corners)
    , faces(std::move(given_faces))
    , pieces(std::move(given_pieces))
  {
    const auto edge_after = [](const Face &face, const std::size_t c) {
      const auto [low, high] = std::minmax(
        face.corners[c], face.corners[(c + 1) % face.corners.size()]);
      return std::array{low, high};
    };
    for (const Face &face : faces)
      for (std::size_t c = 0; c < face.corners.size(); ++c)
        edges.push_back(edge_after(face, c));
    std::sort(edges.begin(), edges.end());
    edges = {edges.begin(), std::unique(edges.begin(), edges.end())};

    unsigned int n_sides = 0;
    for (Face &face : faces)
      {
        face.first_side = std::exchange(n_sides, n_sides + face.n_sides);
        face.edges.resize(face.corners.size());
        for (std::size_t c = 0; c < face.corners.size(); ++c)
          face.edges[c] =
            std::lower_bound(edges.begin(), edges.end(), edge_after(face, c)) -
            edges.begin();
      }
    link_sides(triangles);
  }

  const Split &
  Split::fan(const unsigned int n_corners)
  {
    static std::map<unsigned int, Split> fans;
    static std::mutex                    mutex;
    const std::lock_guard<std::mutex>    lock(mutex);

    Split &split = fans[n_corners];
    if (split.pieces.empty())
      {
        std::vector<Piece> pieces;
        for (unsigned int s = 0; s < n_corners; ++s)
          pieces.push_back({{s, (s + 1) % n_corners, n_corners}});
        split = {n_corners, pieces};
      }
    return split;
  }

  namespace
  {
    Split
    split_tetrahedron(const bool is_whole)
    {
      std::vector<Split::Face>  faces;
      std::vector<Split::Piece> pieces;
      for (unsigned int s = 0; s < 4; ++s)
        {
          pieces.push_back({{side_corner(3, s, 0),
                             side_corner(3, s, 1),
                             side_corner(3, s, 2),
                             4}});
          faces.push_back({{pieces[s].begin(), pieces[s].end() - 1}});
        }
      return {4,
              faces,
              pieces,
              is_whole ? std::vector{Split::Piece{{0, 1, 2, 3}}} : pieces};
    }
  } // namespace

  const Split &
  Split::whole(const unsigned int dim)
  {
    static const std::array splits{Split(3, {Piece{{0, 1, 2}}}),
                                   split_tetrahedron(true)};
    return splits[dim - 2];
  }

  const Split &
  Split::of_simplex(const unsigned int dim)
  {
    static const std::array splits{fan(3), split_tetrahedron(false)};
    return splits[dim - 2];
  }

  void
  Split::link_sides(const std::vector<Piece> &outer)
  {
    const auto key_of = [&](const Piece &points) {
      const std::uint64_t low  = std::min(points[0], points[1]),
                          high = std::max(points[0], points[1]);
      return low << 40U | high << 20U | (dim == 3 ? points[2] : 0);
    };

    std::vector<std::pair<std::uint64_t, unsigned int>> sides;
    for (unsigned int p = 0; p < pieces.size(); ++p)
      for (unsigned int s = 0; s <= dim; ++s)
        {
          Piece points{};
          for (unsigned int c = 0; c < dim; ++c)
            points[c] = pieces[p][side_corner(dim, s, c)];
          sides.emplace_back(key_of(points), 4 * p + s);
          n_points = std::max(n_points, pieces[p][s] + 1);
        }
    std::sort(sides.begin(), sides.end());

    const auto place = [](const auto &entry) {
      return PieceSide{entry.second / 4, entry.second % 4};
    };
    outer_sides.reserve(outer.size());
    for (const Piece &points : outer)
      outer_sides.push_back(place(*std::lower_bound(
        sides.begin(), sides.end(), std::pair(key_of(points), 0U))));
    inner_sides.reserve((sides.size() - outer.size()) / 2);
    for (std::size_t i = 1; i < sides.size(); ++i)
      if (sides[i].first == sides[i - 1].first)
        inner_sides.push_back({{place(sides[i - 1]), place(sides[i])}});
  }
} // namespace HctVem
