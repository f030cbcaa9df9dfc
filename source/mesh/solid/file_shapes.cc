#include "mesh/solid/file_shapes.h"

#include "mesh/solid/poly_mesh.h"

namespace HctVem
{
  namespace
  {
    /// The bulges of a file, by their nodes.
    class FileShapes
    {
    public:
      FileShapes(const RawMesh &raw, const NodeIndex &node)
        : raw(raw)
        , node(node)
      {
        for (const RawMesh::Element &edge : raw.curved_edges)
          add_edge({node(edge, 0), node(edge, edge.n_corners - 1)},
                   edge,
                   1,
                   edge.n_corners - 1);
        for (const RawMesh::Element &volume : raw.volumes)
          if (volume.n_corners == 4 && volume.n_nodes > 4)
            add_edges_of(volume);

        for (const RawMesh::Element &face : raw.curved_triangles)
          if (const unsigned int order = order_of_simplex(2, face.n_corners);
              order > 2)
            add_triangle({node(face, 0), node(face, 1), node(face, 2)},
                         face,
                         3 * order,
                         order);
        for (const RawMesh::Element &volume : raw.volumes)
          if (volume.n_corners == 4 && volume.n_nodes > 10)
            add_triangles_of(volume);
      }

      /// That of the simplex with these nodes.
      Shape
      of(const Bulge::Corners &simplex) const
      {
        Shape shape;
        for (const unsigned int corner : simplex)
          for (auto entry = bulges.lower_bound({corner});
               entry != bulges.end() && entry->first[0] == corner;
               ++entry)
            shape.bulges.push_back(entry->second);
        return shape.seen_from(simplex);
      }

      /// Whether a volume that is no tetrahedron may be curved. Only its first
      /// nodes are known in all formats: those of order 2 are on the edges.
      bool
      is_curved(const RawMesh::Element &volume) const
      {
        const auto edges = standard_edges(volume.n_corners);
        const auto at    = [&](const unsigned int i) {
          return place(node(volume, i));
        };
        for (unsigned int i = volume.n_corners;
             i < std::min<std::size_t>(volume.n_nodes,
                                       volume.n_corners + edges.size());
             ++i)
          if (std::none_of(edges.begin(), edges.end(), [&](const auto ends) {
                return is_on_chord({at(ends[0]), at(i), at(ends[1])});
              }))
            return true;
        return volume.n_nodes > 27;
      }

      /// By their ascending nodes.
      std::map<Bulge::Corners, Bulge> bulges;

    private:
      /// That with so many nodes, or 0.
      static unsigned int
      order_of_simplex(const unsigned int dim, const unsigned int n_nodes)
      {
        for (unsigned int order = 1; order <= Curve::max_order; ++order)
          if (n_polynomials(dim, order) == n_nodes)
            return order;
        return 0;
      }

      Position
      place(const unsigned int index) const
      {
        return raw.nodes[index].position;
      }

      /// Some tetrahedra have nodes only on their edges.
      static unsigned int
      order_of(const RawMesh::Element &volume)
      {
        const unsigned int order = order_of_simplex(3, volume.n_nodes),
                           n     = volume.n_nodes;
        return order > 0                     ? order :
               n == 16 || n == 22 || n == 28 ? (n + 2) / 6 :
               n >= 10                       ? 2 :
                                               1;
      }

      void
      add_edges_of(const RawMesh::Element &volume)
      {
        const unsigned int order = order_of(volume);
        unsigned int       first = 4;
        for (const auto &[a, b] : raw.tetrahedron.edges)
          {
            add_edge({node(volume, a), node(volume, b)}, volume, first, order);
            first += order - 1;
          }
      }

      void
      add_triangles_of(const RawMesh::Element &volume)
      {
        const unsigned int order = order_of_simplex(3, volume.n_nodes);
        for (unsigned int f = 0; f < 4 && order > 2; ++f)
          {
            const auto [a, b, c] = raw.tetrahedron.faces[f];
            add_triangle({node(volume, a), node(volume, b), node(volume, c)},
                         volume,
                         6 * order - 2 + f * (order - 1) * (order - 2) / 2,
                         order);
          }
      }

      /// The inner nodes are those of the @p element from @p first on.
      void
      add_edge(const Bulge::Corners   &ends,
               const RawMesh::Element &element,
               const unsigned int      first,
               const unsigned int      order)
      {
        std::vector<Position> nodes{place(ends[0])}, offsets;
        for (unsigned int i = 1; i < order; ++i)
          nodes.push_back(place(node(element, first + i - 1)));
        nodes.push_back(place(ends[1]));
        if (ends[0] == ends[1] || is_on_chord(nodes))
          return;
        for (unsigned int i = 1; i < order; ++i)
          offsets.push_back(nodes[i] -
                            Segment{nodes[0], nodes.back()}.at(1. * i / order));
        add(ends, order, offsets);
      }

      void
      add_triangle(const Bulge::Corners   &corners,
                   const RawMesh::Element &element,
                   const unsigned int      first,
                   const unsigned int      order)
      {
        const Shape   rim = of(corners);
        const Simplex flat{
          {place(corners[0]), place(corners[1]), place(corners[2])}};
        const Position normal =
          normalized(vector_product(flat.axis(0), flat.axis(1)));

        std::vector<Position> offsets;
        bool                  is_bent = false;
        for (const Weights &weights : Bulge::nodes(3, order))
          {
            const Position point = place(
                             node(element, first + ring_place(weights, order))),
                           offset =
                             point -
                             flat.from_reference({weights[1], weights[2]}) -
                             rim(weights).value;
            offsets.push_back(offset);
            // Between straight edges, a shift within the plane changes no
            // shape.
            is_bent =
              is_bent ||
              (rim.is_straight() ? std::abs(dot(offset, normal)) :
                                   norm(offset)) >
                rounding_in(
                  {flat.corners[0], flat.corners[2], point, flat.corners[1]});
          }
        if (is_bent && std::isfinite(normal.x))
          add(corners, order, offsets);
      }

      void
      add(const Bulge::Corners        &corners,
          const unsigned int           order,
          const std::vector<Position> &offsets)
      {
        if (order > Curve::max_order)
          refuse("an element near ",
                 to_string(place(corners[0]), 3),
                 " has the order ",
                 order,
                 ", and the limit is ",
                 Curve::max_order,
                 ".");
        for (const Position offset : offsets)
          if (!std::isfinite(norm(offset)))
            refuse("a node near ",
                   to_string(place(corners[0]), 3),
                   " has a coordinate that is not finite.");
        Bulge::Corners key = corners;
        std::sort(key.begin(), key.end());
        if (bulges.count(key) == 0)
          bulges.emplace(key, Bulge::through(corners, order, offsets));
      }

      const RawMesh   &raw;
      const NodeIndex &node;
    };
  } // namespace

  std::optional<Note>
  add_file_shapes(const RawMesh                   &raw,
                  const NodeIndex                 &node,
                  const std::vector<unsigned int> &elements,
                  Mesh                            &mesh)
  {
    const FileShapes    shapes(raw, node);
    std::optional<Note> note;
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      {
        const RawMesh::Element &volume =
          raw.volumes[elements[mesh.cells[c].origin]];
        if (volume.n_corners != 4 || !mesh.split(c).is_simplex())
          {
            if (!note && volume.n_nodes > volume.n_corners &&
                shapes.is_curved(volume))
              note = {
                "geometry order",
                concatenate(
                  "Only tetrahedra can be curved, and not where Mesh/Merge "
                  "nodes has cut their faces. Other cells, as at ",
                  mesh.place_of(c),
                  ", are taken as straight, and the error of that "
                  "shape is in no estimate.")};
            continue;
          }

        // The vertices have other numbers by now.
        Bulge::Corners nodes;
        for (unsigned int i = 0; i < 16 && !shapes.bulges.empty(); ++i)
          if (const unsigned int own = node(volume, i % 4);
              norm(raw.nodes[own].position -
                   mesh.vertices[mesh.corner(c, i / 4)]) == 0)
            nodes.push_back(own);
        if (Shape shape = shapes.of(nodes); !shape.is_straight())
          {
            mesh.cells[c].shape = mesh.shapes.size();
            mesh.shapes.push_back(std::move(shape));
          }
      }
    return note;
  }
} // namespace HctVem
