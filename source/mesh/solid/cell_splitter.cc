#include "mesh/solid/cell_splitter.h"

#include "space/split_polygon.h"

namespace HctVem
{
  void
  CellSplitter::reinit(const PolyMesh                  &poly,
                       const unsigned int               cell,
                       const Faces                      own,
                       const std::vector<unsigned int> &ranks)
  {
    const auto place_of = [&](const unsigned int vertex) {
      return std::find(corners.begin(), corners.end(), vertex);
    };
    corners.clear();
    for (const unsigned int f : own)
      for (const unsigned int vertex : poly.corners_of(poly.faces[f]))
        if (place_of(vertex) == corners.end())
          corners.push_back(vertex);
    std::sort(corners.begin(),
              corners.end(),
              [&](const unsigned int a, const unsigned int b) {
                return ranks.empty() ? a < b : ranks[a] < ranks[b];
              });

    // The larger faces come first, and then those with the lower corners.
    faces.resize(own.size());
    order.clear();
    for (const unsigned int f : own)
      {
        OwnFace &face = faces[order.size()];
        face.number   = f;
        face.loop.clear();
        for (const unsigned int vertex : poly.corners_of(poly.faces[f]))
          face.loop.push_back(place_of(vertex) - corners.begin());
        face.is_reversed =
          make_canonical(face.loop) == (poly.faces[f].owner == cell);
        std::uint64_t digits = UINT16_MAX - face.loop.size();
        for (unsigned int c = 0; c < 3; ++c)
          digits = digits << 16U | face.loop[c];
        order.emplace_back(digits, &face);
      }
    std::sort(order.begin(), order.end(), [](const auto &a, const auto &b) {
      return a.first != b.first ? a.first < b.first :
                                  a.second->loop < b.second->loop;
    });

    inner_points.clear();
    if (!is_tetrahedron())
      split(poly.rest.vertices);
  }

  void
  CellSplitter::split(const std::vector<Position> &vertices)
  {
    const Position origin = vertices[corners[0]];
    points.clear();
    for (const unsigned int vertex : corners)
      points.push_back(vertices[vertex] - origin);
    surface.clear();
    for (const auto &entry : order)
      split_face(vertices, *entry.second);

    const std::size_t n_outer = points.size();
    auto              filling = fill_polyhedron(surface, points);
    if (!filling)
      refuse(
        "the cell near ",
        to_string(origin, 3),
        " crosses or touches itself, so it cannot be cut into tetrahedra.");
    pieces = std::move(*filling);
    inner_points.assign(points.data() + n_outer, points.data() + points.size());

    key.resize(faces.size() + 4 * pieces.size());
    char16_t *digit = key.data();
    for (const auto &entry : order)
      *digit++ = entry.second->loop.size();
    for (const Split::Piece &piece : pieces)
      digit = std::copy(piece.begin(), piece.end(), digit);
  }

  void
  CellSplitter::split_face(const std::vector<Position> &vertices, OwnFace &face)
  {
    const unsigned int n = face.loop.size();
    Polygon            shape;
    shape.corners.resize(n);
    for (unsigned int c = 0; c < n; ++c)
      shape.corners[c] = vertices[corners[face.loop[c]]];
    const auto refuse_at = [&](const unsigned int c) {
      refuse("the face near ",
             to_string(shape[c], 3),
             " has no area, or crosses or touches itself.");
    };
    const Position area  = shape.area_vector();
    const double   least = std::pow(shape.resolution(), 2);
    for (unsigned int c = 0; c < n; ++c)
      if (const Position side = shape[c + 1] - shape[c];
          !(dot(side, side) > least &&
            dot(area, area) > least * dot(side, side)))
        refuse_at(c);

    const auto add =
      [&](const unsigned int a, const unsigned int b, const unsigned int c) {
        surface.emplace_back() = {
          {a, face.is_reversed ? c : b, face.is_reversed ? b : c}};
      };
    face.centre  = none;
    face.n_sides = n - 2;
    if (n == 3)
      add(face.loop[0], face.loop[1], face.loop[2]);
    else if (const Position centroid = shape.centroid_offset();
             has_fan(shape, centroid))
      {
        face.centre  = points.size();
        face.n_sides = n;
        points.push_back(points[face.loop[0]] + centroid);
        for (unsigned int c = 0; c < n; ++c)
          add(face.loop[c], face.loop[c + 1 < n ? c + 1 : 0], face.centre);
      }
    else if (const auto split = triangulate_polygon(shape.flattened()))
      for (const Split::Piece &piece : split->pieces)
        add(face.loop[(split->first_corner + piece[0]) % n],
            face.loop[(split->first_corner + piece[1]) % n],
            face.loop[(split->first_corner + piece[2]) % n]);
    else
      refuse_at(0);
  }

  Split
  CellSplitter::make_split() const
  {
    std::vector<Split::Face> sides;
    sides.reserve(order.size());
    for (const auto &[digits, face] : order)
      sides.push_back({{face->loop.begin(), face->loop.end()},
                       {},
                       face->centre,
                       0,
                       face->n_sides});
    std::vector<Split::Piece> triangles;
    triangles.reserve(surface.size());
    for (OrientedTriangle t : surface)
      {
        std::sort(t.begin(), t.end());
        triangles.push_back({{t[0], t[1], t[2]}});
      }
    return {static_cast<unsigned int>(corners.size()),
            std::move(sides),
            triangles,
            pieces};
  }
} // namespace HctVem
