#include "mesh/solid/to_mesh.h"

#include "mesh/buckets.h"
#include "space/inner_points.h"
#include "space/split_polygon.h"

namespace HctVem
{
  namespace
  {
    /// A face as its cell sees it.
    struct OwnFace
    {
      /// Canonical, in the cell's numbers for its corners.
      Loop loop;
      /// Whether that is clockwise from outside.
      bool is_reversed;
      Side side;
    };

    /// Gives each pair of vertices a number.
    class EdgeNumbers
    {
    public:
      explicit EdgeNumbers(const std::size_t n_vertices)
        : latest(n_vertices, none)
      {
      }

      unsigned int
      operator()(const unsigned int from, const unsigned int to)
      {
        for (unsigned int e = latest[from]; e != none; e = edges[e].earlier)
          if (edges[e].to == to)
            return e;
        edges.push_back({to, std::exchange(latest[from], edges.size())});
        return latest[from];
      }

      /// The edges from one vertex form a chain.
      struct Edge
      {
        unsigned int to;
        unsigned int earlier;
      };
      std::vector<Edge> edges;

    private:
      std::vector<unsigned int> latest;
    };

    class Splitter
    {
    public:
      explicit Splitter(Mesh &mesh)
        : mesh(mesh)
      {
      }

      /// The place in Mesh::splits of a cell that is no tetrahedron. This adds
      /// its inner points to the mesh.
      unsigned int
      split(const std::vector<unsigned int> &corners,
            const std::vector<OwnFace>      &own_faces)
      {
        const Position origin = mesh.vertices[corners[0]];
        points.clear();
        for (const unsigned int vertex : corners)
          points.push_back(mesh.vertices[vertex] - origin);
        surface.clear();
        key.clear();
        std::vector<Split::Face> faces;
        faces.reserve(own_faces.size());
        for (const OwnFace &face : own_faces)
          faces.push_back(split_face(corners, face));

        const std::size_t n_outer = points.size();
        const auto        pieces  = fill_polyhedron(surface, points);
        if (!pieces)
          refuse(
            "the cell near ",
            to_string(origin, 3),
            " crosses or touches itself, so it cannot be cut into tetrahedra.");
        mesh.inner_points.insert(mesh.inner_points.end(),
                                 points.begin() + static_cast<Index>(n_outer),
                                 points.end());

        for (const Split::Piece &piece : *pieces)
          key.insert(key.end(), piece.begin(), piece.end());
        const auto [entry, is_new] =
          numbers.try_emplace(key, mesh.splits.size());
        if (is_new)
          {
            std::vector<Split::Piece> triangles;
            for (OrientedTriangle t : surface)
              {
                std::sort(t.begin(), t.end());
                triangles.push_back({{t[0], t[1], t[2]}});
              }
            mesh.splits.emplace_back(
              corners.size(), std::move(faces), triangles, *pieces);
          }
        return entry->second;
      }

    private:
      /// Add the face's centre and triangles.
      Split::Face
      split_face(const std::vector<unsigned int> &corners, const OwnFace &own)
      {
        Polygon shape;
        for (const unsigned int c : own.loop)
          shape.corners.push_back(mesh.vertices[corners[c]]);
        const auto split = shape.size() == 3 ?
                             PolygonSplit{0, Split::whole(2).pieces} :
                             split_polygon(shape.flattened());
        for (unsigned int c = 0; c < shape.size(); ++c)
          if (!split || !(shape.side(c).length() > shape.resolution()) ||
              !(norm(shape.area_vector()) >
                shape.resolution() * shape.side(c).length()))
            refuse("the face near ",
                   to_string(shape[c], 3),
                   " has no area, or crosses or touches itself.");

        Split::Face face{{own.loop.begin(), own.loop.end()}};
        face.n_sides = split->pieces.size();
        if (face.n_sides == shape.size())
          {
            face.centre = points.size();
            points.push_back(points[own.loop[0]] + shape.centroid_offset());
          }
        for (const Split::Piece &piece : split->pieces)
          {
            const auto point = [&](const unsigned int c) {
              return piece[c] < shape.size() ?
                       own.loop[(split->first_corner + piece[c]) %
                                shape.size()] :
                       face.centre;
            };
            surface.push_back({{point(0),
                                point(own.is_reversed ? 2 : 1),
                                point(own.is_reversed ? 1 : 2)}});
          }
        key.push_back(shape.size());
        return face;
      }

      Mesh &mesh;
      /// Measured from corner 0.
      std::vector<Position>         points;
      std::vector<OrientedTriangle> surface;

      /// A split is known by the sizes of its faces and by its pieces.
      std::vector<std::uint16_t>                         key;
      std::map<std::vector<std::uint16_t>, unsigned int> numbers;
    };
  } // namespace

  Mesh
  to_mesh(PolyMesh poly, const std::vector<unsigned int> &ranks)
  {
    const Buckets<unsigned int> faces_of = poly.faces_by_cell();
    Mesh                        mesh     = std::move(poly.rest);
    mesh.cells                           = std::move(poly.cells);

    std::vector<unsigned int> face_numbers;
    face_numbers.reserve(poly.faces.size());
    for (const PolyMesh::Face &face : poly.faces)
      face_numbers.push_back(
        mesh.counts[face.size == 3 ? triangle_entity : polygon_entity]++);

    mesh.sides.reserve(2 * poly.faces.size());
    mesh.links.reserve(10 * mesh.cells.size());
    EdgeNumbers               edge(mesh.vertices.size());
    Splitter                  splitter(mesh);
    std::vector<unsigned int> corners, places(mesh.vertices.size(), none);
    std::vector<OwnFace>      faces;
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      {
        corners.clear();
        for (const unsigned int f : faces_of[c])
          for (const unsigned int vertex : poly.loop(poly.faces[f]))
            if (std::exchange(places[vertex], 0) == none)
              corners.push_back(vertex);
        std::sort(corners.begin(),
                  corners.end(),
                  [&](const unsigned int a, const unsigned int b) {
                    return ranks.empty() ? a < b : ranks[a] < ranks[b];
                  });
        for (unsigned int i = 0; i < corners.size(); ++i)
          places[corners[i]] = i;

        faces.clear();
        for (const unsigned int f : faces_of[c])
          {
            const PolyMesh::Face &face = poly.faces[f];
            OwnFace              &own  = faces.emplace_back(OwnFace{
              poly.loop(face), false, {0, face.label, none, face_numbers[f]}});
            for (unsigned int &vertex : own.loop)
              vertex = places[vertex];
            own.is_reversed = make_canonical(own.loop) == (face.owner == c);
          }
        std::sort(
          faces.begin(), faces.end(), [](const OwnFace &a, const OwnFace &b) {
            return a.loop.size() != b.loop.size() ?
                     a.loop.size() > b.loop.size() :
                     a.loop < b.loop;
          });

        mesh.cells[c].first_inner_point = mesh.inner_points.size();
        mesh.cells[c].split = corners.size() == 4 && faces.size() == 4 ?
                                0 :
                                splitter.split(corners, faces);
        for (const OwnFace &face : faces)
          mesh.sides.push_back(face.side);
        mesh.starts.push_back(mesh.sides.size());

        mesh.links.insert(mesh.links.end(), corners.begin(), corners.end());
        for (const auto &[from, to] : mesh.split(c).edges)
          mesh.links.push_back(edge(corners[from], corners[to]));
        mesh.link_starts.push_back(mesh.links.size());
        for (const unsigned int vertex : corners)
          places[vertex] = none;
      }
    mesh.counts[edge_entity] = edge.edges.size();
    return mesh;
  }

  PolyMesh
  to_poly_mesh(const Mesh &mesh)
  {
    PolyMesh poly{mesh.without_cells(), mesh.cells, {}, {}};
    poly.rest.n_parts = mesh.n_parts;
    std::array<std::vector<unsigned int>, n_entity_kinds> places;
    for (const Entity kind : {triangle_entity, polygon_entity})
      places[kind].assign(mesh.counts[kind], none);

    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      for (unsigned int s = 0; s < mesh.n_sides(c); ++s)
        if (unsigned int &place =
              places[mesh.face_kind(c, s)][mesh.side(c, s).face];
            place != none)
          poly.faces[place].neighbour = c;
        else
          {
            place = poly.faces.size();
            poly.add_face(outward_loop(mesh, c, s),
                          {0, 0, c, none, mesh.side(c, s).label});
          }
    return poly;
  }

  Loop
  outward_loop(const Mesh &mesh, const unsigned int cell, const unsigned int s)
  {
    const Polytope     shape = mesh.polytope(cell);
    const Split::Face &face  = shape.split.faces[s];
    Loop               loop;
    for (const unsigned int corner : face.corners)
      loop.push_back(mesh.corner(cell, corner));

    if (shape.faces_inward(s))
      std::reverse(loop.begin(), loop.end());
    return loop;
  }
} // namespace HctVem
