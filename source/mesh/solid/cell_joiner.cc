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
    : places(vertices.size(), none)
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
    Loop corners;
    for (Loop &face : faces)
      {
        drop_repeated_corners(face);
        for (const unsigned int vertex : face)
          if (places[vertex] >= corners.size() ||
              corners[places[vertex]] != vertex)
            {
              places[vertex] = corners.size();
              corners.push_back(vertex);
            }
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
               " near " + to_string(mesh.rest.vertices[corners[0]], 3),
             " is flat: it has fewer than four distinct corners, or no faces.");
    orient(faces, corners.size(), tag);
    add_closed_cell(faces, tag);
  }

  void
  CellJoiner::orient(Loops            &faces,
                     const std::size_t n_corners,
                     const std::size_t tag)
  {
    const auto refuse_edge =
      [&](const Edge &edge, const char *fault, const char *cause) {
        refuse("cell ",
               tag,
               fault,
               ": its edge from ",
               to_string(mesh.rest.vertices[edge.from], 3),
               " to ",
               to_string(mesh.rest.vertices[edge.to], 3),
               cause);
      };

    edges.clear();
    edge_table.assign(n_corners * n_corners, none);
    for (unsigned int f = 0; f < faces.size(); ++f)
      for (std::size_t c = 0, before = faces[f].size() - 1; c < faces[f].size();
           before = c++)
        {
          const unsigned int from = faces[f][before], to = faces[f][c];
          if (std::count(faces[f].data(), &faces[f][c], to) > 0)
            refuse("a face of cell ",
                   tag,
                   " passes twice through ",
                   to_string(mesh.rest.vertices[to], 3),
                   ".");
          const auto [low, high] = std::minmax(places[from], places[to]);
          if (unsigned int &e = edge_table[low * n_corners + high]; e == none)
            {
              e = edges.size();
              edges.push_back({from, to, {{f, none}}, 0});
            }
          else if (std::exchange(edges[e].faces[1], f) == none)
            edges[e].sign = edges[e].from == from ? -1 : 1;
          else
            refuse_edge(
              edges[e], " touches itself", " has more than two of its faces.");
        }
    for (const Edge &edge : edges)
      if (edge.faces[1] == none)
        refuse_edge(edge,
                    " is not closed",
                    " has only one face. A face is missing, or does not list a "
                    "hanging node.");

    // 1 keeps a face, and -1 reverses it.
    boost::container::small_vector<int, 32> signs(faces.size());
    signs[0] = 1;
    for (bool is_open = true, has_changed = true;
         std::exchange(is_open, false) && std::exchange(has_changed, false);)
      for (const Edge &edge : edges)
        if (int &a = signs[edge.faces[0]], &b = signs[edge.faces[1]];
            a * b == -edge.sign)
          refuse_edge(
            edge, " crosses itself", " is on a surface with only one side.");
        else if (a == 0 && b == 0)
          is_open = true;
        else if (a * b == 0)
          {
            (a == 0 ? a : b) = (a + b) * edge.sign;
            has_changed      = true;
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
            mesh.add_face(boost::make_iterator_range_n(loop, half.size), half);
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
