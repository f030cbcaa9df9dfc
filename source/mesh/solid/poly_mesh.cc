#include "mesh/solid/poly_mesh.h"

#include <boost/pending/disjoint_sets.hpp>

#include "base/threads.h"
#include "space/split_polygon.h"

namespace HctVem
{
  namespace
  {
    bool
    is_flat(const Polygon &face)
    {
      const Position area = face.area_vector();
      double         warp = 0, radius = 0;
      for (const Position corner : face.corners)
        {
          warp   = std::max(warp, std::abs(dot(corner - face[0], area)));
          radius = std::max(radius, dot(corner - face[0], corner - face[0]));
        }
      // The first test spares most faces the second.
      return warp < 0.5e-10 * dot(area, area) / std::sqrt(radius) ||
             warp / norm(area) <=
               1e-10 * norm(area) / face.diameter() + 20 * face.resolution();
    }

    /// Three corners for each.
    Loop
    triangles_if_warped(const PolyMesh &mesh, const PolyMesh::Face &face)
    {
      if (face.size == 3)
        return {};
      const Polygon shape = mesh.polygon(mesh.corners_of(face));
      if (is_flat(shape))
        return {};

      auto split = triangulate_polygon(shape.flattened());
      // The twisted side of a thin cell crosses itself only in the projection.
      if (!split && face.size == 4)
        split = {norm(shape[2] - shape[0]) <= norm(shape[3] - shape[1]) ? 0U :
                                                                          1U,
                 {{{0, 1, 2}}, {{0, 2, 3}}}};
      if (!split)
        refuse("the face near ",
               to_string(shape[0], 3),
               " crosses itself. List its corners in their order around it.");
      Loop corners;
      for (const Split::Piece &piece : split->pieces)
        for (unsigned int c = 0; c < 3; ++c)
          corners.push_back(
            mesh.corners[face.first +
                         (split->first_corner + piece[c]) % face.size]);
      return corners;
    }

    /// Around a vertex, cells that no chain of faces joins get their own copies
    /// of it. Only one on the boundary can have such cells.
    void
    double_pinched_vertices(PolyMesh &mesh)
    {
      std::vector<Position> &vertices = mesh.rest.vertices;
      std::vector<bool>      is_outer(vertices.size());
      for (const PolyMesh::Face &face : mesh.faces)
        for (unsigned int c = 0; c < face.size && face.neighbour == none; ++c)
          is_outer[mesh.corners[face.first + c]] = true;

      const Buckets<unsigned int> around(vertices.size(), [&](const auto &add) {
        for (unsigned int f = 0; f < mesh.faces.size(); ++f)
          for (unsigned int c = 0; c < mesh.faces[f].size; ++c)
            if (const unsigned int vertex =
                  mesh.corners[mesh.faces[f].first + c];
                is_outer[vertex])
              add(vertex, f);
      });

      std::vector<unsigned int> places(mesh.cells.size()), copies;
      for (unsigned int vertex = 0; vertex < is_outer.size(); ++vertex)
        {
          if (!is_outer[vertex])
            continue;
          // A cell is known by one of its faces here.
          const auto faces = around[vertex];
          for (std::size_t i = 0; i < faces.size(); ++i)
            for (const unsigned int cell :
                 {mesh.faces[faces[i]].owner, mesh.faces[faces[i]].neighbour})
              if (cell != none)
                places[cell] = i;
          boost::disjoint_sets_with_storage<> sets(faces.size());
          for (const unsigned int f : faces)
            if (const PolyMesh::Face &face = mesh.faces[f];
                face.neighbour != none)
              sets.union_set(places[face.owner], places[face.neighbour]);

          copies.assign(faces.size(), none);
          copies[sets.find_set(places[mesh.faces[faces[0]].owner])] = vertex;
          for (const unsigned int f : faces)
            {
              unsigned int &copy =
                             copies[sets.find_set(places[mesh.faces[f].owner])],
                           *first = &mesh.corners[mesh.faces[f].first];
              if (copy == none)
                {
                  copy = vertices.size();
                  vertices.push_back(vertices[vertex]);
                }
              std::replace(first, first + mesh.faces[f].size, vertex, copy);
            }
        }
    }
  } // namespace

  Loops
  standard_faces(const Loop &corners)
  {
    const bool        has_tip = corners.size() < 6;
    const std::size_t n = has_tip ? corners.size() - 1 : corners.size() / 2;
    Loops             faces{Loop(corners.rend() - n, corners.rend())};
    for (std::size_t c = 0; c < n; ++c)
      if (const std::size_t after = (c + 1) % n; has_tip)
        faces.push_back({corners[c], corners[after], corners[n]});
      else
        faces.push_back(
          {corners[c], corners[after], corners[n + after], corners[n + c]});
    if (!has_tip)
      faces.emplace_back(corners.begin() + n, corners.end());
    return faces;
  }

  boost::container::small_vector<std::array<unsigned int, 2>, 12>
  standard_edges(const unsigned int n_corners)
  {
    const bool                  has_tip = n_corners < 6;
    const unsigned int          n = has_tip ? n_corners - 1 : n_corners / 2;
    decltype(standard_edges(0)) edges;
    for (unsigned int c = 0; c < (has_tip ? n : 2 * n); ++c)
      edges.push_back({{c, c - c % n + (c + 1) % n}});
    for (unsigned int c = 0; c < n; ++c)
      edges.push_back({{c, has_tip ? n : n + c}});
    return edges;
  }

  void
  drop_repeated_corners(Loop &loop)
  {
    loop.erase(std::unique(loop.begin(), loop.end()), loop.end());
    if (loop.size() > 1 && loop.front() == loop.back())
      loop.pop_back();
  }

  bool
  make_canonical(Loop &loop)
  {
    std::rotate(
      loop.begin(), std::min_element(loop.begin(), loop.end()), loop.end());
    const bool is_reversed = loop.back() < loop[1];
    if (is_reversed)
      std::reverse(loop.begin() + 1, loop.end());
    return is_reversed;
  }

  void
  triangulate_warped_faces(PolyMesh &mesh)
  {
    prepare_and_use<Loop>(
      mesh.faces.size(),
      [&](const std::size_t f, Loop &corners) {
        corners = triangles_if_warped(mesh, mesh.faces[f]);
      },
      [&](const std::size_t f, const Loop &corners) {
        if (corners.empty())
          return;
        for (std::size_t c = 0; c < corners.size(); c += 3)
          mesh.add_face(boost::make_iterator_range_n(&corners[c], 3),
                        mesh.faces[f]);
        mesh.faces[f] = mesh.faces.back();
        mesh.faces.pop_back();
      });
  }

  std::vector<unsigned int>
  sort_cells(PolyMesh &mesh)
  {
    double_pinched_vertices(mesh);
    const Buckets<unsigned int> faces_of = mesh.faces_by_cell();

    // Breadth first, one part after the other. Faces and vertices come with
    // their first cell.
    PolyMesh sorted;
    sorted.cells.reserve(mesh.cells.size());
    sorted.faces.reserve(mesh.faces.size());
    sorted.corners.reserve(mesh.corners.size());
    std::vector<unsigned int> order, cells(mesh.cells.size(), none),
      vertices(mesh.rest.vertices.size(), none);
    const auto visit = [&](const unsigned int cell) {
      if (cell != none && cells[cell] == none)
        {
          cells[cell] = order.size();
          order.push_back(cell);
          sorted.cells.emplace_back(mesh.cells[cell]).part =
            sorted.rest.n_parts - 1;
        }
      return cell != none ? cells[cell] : none;
    };
    const auto add_face = [&](PolyMesh::Face face) {
      for (std::size_t c = face.first; c < face.first + face.size; ++c)
        {
          unsigned int &vertex = vertices[mesh.corners[c]];
          if (vertex == none)
            {
              vertex = sorted.rest.vertices.size();
              sorted.rest.vertices.push_back(
                mesh.rest.vertices[mesh.corners[c]]);
            }
          sorted.corners.push_back(vertex);
        }
      face.first = sorted.corners.size() - face.size;
      sorted.faces.push_back(face);
    };

    sorted.rest = mesh.rest.without_vertices();
    for (unsigned int i = 0, seed = 0; i < mesh.cells.size(); ++i)
      {
        for (; i == order.size(); ++seed)
          if (cells[seed] == none)
            {
              ++sorted.rest.n_parts;
              visit(seed);
            }
        // The next cells lie all over the memory.
        const auto ahead = [&](const unsigned int n) {
          return faces_of[order[std::min<std::size_t>(i + n,
                                                      order.size() - 1)]];
        };
        __builtin_prefetch(ahead(12).begin());
        for (const unsigned int f : ahead(6))
          __builtin_prefetch(&mesh.faces[f]);
        for (const unsigned int f : ahead(3))
          __builtin_prefetch(&mesh.corners[mesh.faces[f].first]);

        for (const unsigned int f : faces_of[order[i]])
          {
            PolyMesh::Face face = mesh.faces[f];
            face.owner          = visit(face.owner);
            face.neighbour      = visit(face.neighbour);
            if (std::min(face.owner, face.neighbour) == i)
              add_face(face);
          }
      }
    mesh = std::move(sorted);
    return order;
  }
} // namespace HctVem
