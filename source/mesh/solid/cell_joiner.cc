#include "mesh/solid/cell_joiner.h"

namespace HctVem
{
  namespace
  {
    void
    drop_repeated_corners(Loop &loop)
    {
      loop.erase(std::unique(loop.begin(), loop.end()), loop.end());
      if (loop.size() > 1 && loop.front() == loop.back())
        loop.pop_back();
    }
  } // namespace

  CellJoiner::CellJoiner(std::vector<Position> vertices)
  {
    mesh.rest.dim      = 3;
    mesh.rest.splits   = {Split::of_simplex(3)};
    mesh.rest.vertices = std::move(vertices);
  }

  void
  CellJoiner::add_standard_cell(const Loop &corners, const std::size_t tag)
  {
    Loops faces = standard_faces(corners);
    for (std::size_t c = 1; c < corners.size(); ++c)
      if (std::count(corners.begin(), corners.begin() + c, corners[c]) > 0)
        return add_cell(std::move(faces), tag);
    add_closed_cell(faces, tag);
  }

  void
  CellJoiner::add_cell(Loops faces, const std::size_t tag)
  {
    // Some programs make a prism of a hexahedron by repeating corners.
    std::set<unsigned int> corners;
    for (Loop &face : faces)
      {
        drop_repeated_corners(face);
        corners.insert(face.begin(), face.end());
      }
    faces.erase(
      std::remove_if(faces.begin(),
                     faces.end(),
                     [](const Loop &face) { return face.size() < 3; }),
      faces.end());

    if (corners.size() > max_corners || faces.size() > max_faces)
      refuse("cell ",
             tag,
             " has ",
             corners.size(),
             " vertices and ",
             faces.size(),
             " faces, and the limits are ",
             max_corners,
             " and ",
             max_faces,
             ".");
    if (corners.size() < 4 || faces.empty())
      refuse("cell ",
             tag,
             corners.empty() ?
               "" :
               " near " + to_string(mesh.rest.vertices[*corners.begin()], 3),
             " is flat: it has fewer than four distinct corners, or no faces.");
    orient(faces, tag);
    add_closed_cell(faces, tag);
  }

  void
  CellJoiner::orient(Loops &faces, const std::size_t tag) const
  {
    // Each edge with its face, and whether that runs down it.
    std::vector<std::tuple<unsigned int, unsigned int, unsigned int, bool>>
      edges;
    for (unsigned int f = 0; f < faces.size(); ++f)
      for (std::size_t c = 0; c < faces[f].size(); ++c)
        {
          const unsigned int from = faces[f][c],
                             to   = faces[f][(c + 1) % faces[f].size()];
          if (std::count(faces[f].begin(), faces[f].end(), from) > 1)
            refuse("a face of cell ",
                   tag,
                   " passes twice through ",
                   to_string(mesh.rest.vertices[from], 3),
                   ".");
          edges.emplace_back(
            std::min(from, to), std::max(from, to), f, from > to);
        }
    std::sort(edges.begin(), edges.end());

    const auto refuse_edge =
      [&](const std::size_t e, const char *fault, const char *cause) {
        refuse("cell ",
               tag,
               fault,
               ": its edge from ",
               to_string(mesh.rest.vertices[std::get<0>(edges[e])], 3),
               " to ",
               to_string(mesh.rest.vertices[std::get<1>(edges[e])], 3),
               cause);
      };
    const auto has_twin_after = [&](const std::size_t e) {
      return e + 1 < edges.size() &&
             std::get<0>(edges[e]) == std::get<0>(edges[e + 1]) &&
             std::get<1>(edges[e]) == std::get<1>(edges[e + 1]);
    };
    for (std::size_t e = 0; e < edges.size(); e += 2)
      if (!has_twin_after(e))
        refuse_edge(e,
                    " is not closed",
                    " has only one face. A face is missing, or does not list a "
                    "hanging node.");
      else if (has_twin_after(e + 1))
        refuse_edge(e, " touches itself", " has more than two of its faces.");

    // 1 keeps a face, and -1 reverses it.
    std::vector<int> signs(faces.size());
    signs[0] = 1;
    for (bool has_changed = true; std::exchange(has_changed, false);)
      for (std::size_t e = 0; e < edges.size(); ++e)
        {
          const int wanted =
            signs[std::get<2>(edges[e ^ 1U])] *
            (std::get<3>(edges[e]) == std::get<3>(edges[e ^ 1U]) ? -1 : 1);
          if (int &sign = signs[std::get<2>(edges[e])]; sign * wanted < 0)
            refuse_edge(
              e, " crosses itself", " is on a surface with only one side.");
          else if (sign == 0 && wanted != 0)
            std::tie(sign, has_changed) = std::pair(wanted, true);
        }

    for (std::size_t f = 0; f < faces.size(); ++f)
      if (signs[f] == 0)
        refuse("cell ",
               tag,
               " has a second surface, at ",
               to_string(mesh.rest.vertices[faces[f][0]], 3),
               ". Cut it into cells with one each.");
      else if (signs[f] < 0)
        std::reverse(faces[f].begin(), faces[f].end());
  }

  void
  CellJoiner::add_closed_cell(Loops &faces, const std::size_t tag)
  {
    const std::vector<Position> &vertices = mesh.rest.vertices;
    const Position               origin   = vertices[faces[0][0]];
    double                       volume = 0, square = 0;
    for (const Loop &face : faces)
      {
        Position area, middle;
        for (std::size_t c = 0; c < face.size(); ++c)
          {
            const Position corner = vertices[face[c]];
            if (!(std::abs(corner.x) + std::abs(corner.y) + std::abs(corner.z) <
                  1e50))
              refuse("cell ",
                     tag,
                     " has a coordinate that is not finite, or beyond the "
                     "limit of 1e50.");
            square = std::max(square, dot(corner - origin, corner - origin));
            middle = middle + (corner - origin);
            if (c > 1)
              area =
                area + vector_product(vertices[face[c - 1]] - vertices[face[0]],
                                      corner - vertices[face[0]]);
          }
        volume += dot(area, middle) / static_cast<double>(6 * face.size());
      }

    // A needle may be as thin as a plate, in two directions.
    const double size     = std::sqrt(square),
                 thinnest = 1e-10 * size + 1e-15 * norm(origin) + 1e-50;
    double largest_face   = 0;
    for (std::size_t f = 0;
         f < faces.size() && !(std::abs(volume) > thinnest * square);
         ++f)
      largest_face =
        std::max(largest_face, norm(mesh.polygon(faces[f]).area_vector()));
    if (!(std::abs(volume) >
          thinnest * std::max(largest_face, thinnest * size)))
      refuse("cell ",
             tag,
             " near ",
             to_string(origin, 3),
             " is flat: it has no volume. Its corners lie in one plane, or are "
             "listed in a wrong order.");

    const auto cell = static_cast<unsigned int>(mesh.cells.size());
    for (Loop &face : faces)
      {
        is_reversed.push_back(make_canonical(face) != (volume < 0));
        mesh.add_face(face, {0, 0, cell});
      }
    mesh.cells.push_back({0, cell});
    tags.push_back(tag);
  }

  void
  CellJoiner::join()
  {
    // The second and the last corner tell nearly all faces of a vertex apart.
    using Key = std::array<unsigned int, 3>;
    Buckets<Key> by_vertex(mesh.rest.vertices.size(), [&](const auto &add) {
      for (unsigned int f = 0; f < mesh.faces.size(); ++f)
        {
          const unsigned int *loop = &mesh.corners[mesh.faces[f].first];
          add(loop[0], Key{{loop[1], loop[mesh.faces[f].size - 1], f}});
        }
    });

    const std::vector<PolyMesh::Face> halves  = std::exchange(mesh.faces, {});
    const std::vector<unsigned int>   corners = std::exchange(mesh.corners, {});
    mesh.faces.reserve(halves.size() * 2 / 3);
    mesh.corners.reserve(corners.size() * 2 / 3);
    std::vector<unsigned int> firsts;
    for (unsigned int vertex = 0; vertex < mesh.rest.vertices.size(); ++vertex)
      {
        first_faces.push_back(mesh.faces.size());
        const auto keys = by_vertex[vertex];
        std::sort(keys.begin(), keys.end());
        for (const Key *key = keys.begin(); key != keys.end(); ++key)
          {
            if (key == keys.begin() || (*key)[0] != key[-1][0] ||
                (*key)[1] != key[-1][1])
              firsts.clear();
            const PolyMesh::Face &half = halves[(*key)[2]];
            const unsigned int   *loop = &corners[half.first];
            const auto            twin = std::find_if(
              firsts.begin(), firsts.end(), [&](const unsigned int f) {
                return halves[f].size == half.size &&
                       std::equal(
                         loop, loop + half.size, &corners[halves[f].first]);
              });
            if (twin != firsts.end())
              {
                add_neighbour(mesh.faces.end()[twin - firsts.end()],
                              half.owner,
                              is_reversed[*twin] == is_reversed[(*key)[2]]);
                continue;
              }

            firsts.push_back((*key)[2]);
            mesh.add_face({loop, loop + half.size}, half);
            if (is_reversed[firsts.back()])
              std::reverse(mesh.corners.end() - half.size + 1,
                           mesh.corners.end());
          }
      }
    first_faces.push_back(mesh.faces.size());
    if (!fold.empty())
      refuse(fold);
  }

  void
  CellJoiner::add_neighbour(PolyMesh::Face    &face,
                            const unsigned int cell,
                            const bool         is_on_owners_side)
  {
    const auto place = [&] {
      return to_string(mesh.polygon(mesh.loop(face)).centroid(), 3);
    };
    if (face.neighbour != none)
      refuse("the face at ",
             place(),
             " has three cells: ",
             tags[face.owner],
             ", ",
             tags[face.neighbour],
             " and ",
             tags[cell],
             ". So two of them overlap.");
    if (is_on_owners_side && fold.empty())
      fold = concatenate("cells ",
                         tags[face.owner],
                         " and ",
                         tags[cell],
                         " overlap: both lie on one side of their face at ",
                         place(),
                         ". The mesh is folded there.");
    face.neighbour = cell;
  }

  unsigned int
  CellJoiner::find_face(Loop loop) const
  {
    drop_repeated_corners(loop);
    if (loop.size() < 3)
      return none;

    make_canonical(loop);
    for (unsigned int f = first_faces[loop[0]]; f < first_faces[loop[0] + 1];
         ++f)
      {
        Loop other = mesh.loop(mesh.faces[f]);
        make_canonical(other);
        if (other == loop)
          return f;
      }
    return none;
  }

  unsigned int
  CellJoiner::find_wall(const Loop &loop)
  {
    const unsigned int f = find_face(loop);
    if (f == none)
      return f;
    Loop own = mesh.loop(mesh.faces[f]), given = loop;
    if (mesh.faces[f].neighbour != none)
      {
        backs[f] = mesh.faces.size();
        mesh.add_face({own.rbegin(), own.rend()},
                      {0, 0, std::exchange(mesh.faces[f].neighbour, none)});
      }
    drop_repeated_corners(given);
    return backs.count(f) > 0 && make_canonical(own) != make_canonical(given) ?
             backs[f] :
             f;
  }
} // namespace HctVem
