#include "mesh/periodic.h"

#include <boost/pending/disjoint_sets.hpp>

#include "base/error.h"
#include "mesh/adjacency.h"
#include "mesh/box_tree.h"

namespace HctVem
{
  namespace
  {
    using DisjointSets = boost::disjoint_sets_with_storage<>;

    /// The faces of one group, as they are when this is made.
    class PeriodicSide
    {
    public:
      PeriodicSide(const Mesh &mesh, const unsigned int group)
        : title(mesh.boundaries.groups[group].title())
        , faces(faces_of(mesh, group))
        , tree(boxes_of(faces))
      {
        for (const Face &face : faces)
          length += face.edge.chord.length();
        for (const Face &face : faces)
          centre = centre +
                   face.edge.chord.length() / length * face.edge.chord.at(0.5);
      }

      /// The face that holds @p point, the image of a point of @p other.
      const Face &
      face_at(const Position point, const PeriodicSide &other) const
      {
        const Face *best = nullptr;
        tree.for_each_near(bounds_of({point}), [&](const unsigned int f) {
          if (best == nullptr || faces[f].edge.chord.distance(point) <
                                   best->edge.chord.distance(point))
            best = &faces[f];
        });
        if (best == nullptr || best->edge.chord.distance(point) > rounding())
          refuse(other.title,
                 " and ",
                 title,
                 " are not translates of each other: the point ",
                 point - centre + other.centre,
                 " has no partner at ",
                 point,
                 ".");
        return *best;
      }

      /// How well a file with seven digits places a node.
      double
      rounding() const
      {
        return 1e-6 * length + 1e-15 * norm(centre);
      }

      const std::string       title;
      const std::vector<Face> faces;
      double                  length = 0;
      Position                centre;

    private:
      static std::vector<Face>
      faces_of(const Mesh &mesh, const unsigned int group)
      {
        std::vector<Face> faces;
        for (const Face &face : mesh.find_faces())
          if (mesh.boundaries.contains(face.label, group))
            {
              if (face.is_inner)
                refuse("the group ",
                       mesh.boundaries.groups[group].title(),
                       " has edges inside the domain.");
              if (!face.edge.is_straight())
                refuse("the group ",
                       mesh.boundaries.groups[group].title(),
                       " has a curved edge at ",
                       face.edge.at(0.5),
                       ". Periodic sides must be straight.");
              faces.push_back(face);
            }
        return faces;
      }

      static std::vector<Bounds>
      boxes_of(const std::vector<Face> &faces)
      {
        std::vector<Bounds> boxes;
        boxes.reserve(faces.size());
        for (const Face &face : faces)
          boxes.push_back(bounds_of({face.edge.chord.from, face.edge.chord.to})
                            .widened(0.5 * face.edge.chord.length()));
        return boxes;
      }

      const BoxTree tree;
    };

    /// For each side that lacks nodes, their parameters along it.
    using MissingNodes = std::map<unsigned int, std::set<double>>;

    void
    find_missing(const Mesh         &mesh,
                 const PeriodicSide &from,
                 const PeriodicSide &to,
                 MissingNodes       &missing)
    {
      // For each vertex, its shortest face.
      std::map<unsigned int, double> spacings;
      for (const Face &face : from.faces)
        for (const unsigned int v : {mesh.side(face.cell, face.side).vertex,
                                     mesh.end_vertex(face.cell, face.side)})
          {
            double &spacing = spacings.try_emplace(v, HUGE_VAL).first->second;
            spacing         = std::min(spacing, face.edge.chord.length());
          }

      for (const auto &[vertex, spacing] : spacings)
        {
          const Position image =
            mesh.vertices[vertex] + (to.centre - from.centre);
          const Face  &face   = to.face_at(image, from);
          const double t      = face.edge.chord.nearest(image),
                       length = face.edge.chord.length();
          if (std::min(t, 1 - t) * length >
              std::min(to.rounding(), 0.01 * std::min(spacing, length)))
            missing[mesh.starts[face.cell] + face.side].insert(t);
        }
    }

    MissingNodes
    find_missing(const Mesh &mesh, const std::vector<PeriodicPair> &pairs)
    {
      MissingNodes missing;
      for (const auto &[first, second] : pairs)
        {
          const PeriodicSide a(mesh, first), b(mesh, second);
          find_missing(mesh, a, b, missing);
          find_missing(mesh, b, a, missing);
        }
      return missing;
    }

    Mesh
    with_nodes(const Mesh &mesh, const MissingNodes &missing)
    {
      Mesh result       = mesh.without_cells();
      result.tile_width = mesh.tile_width;
      for (unsigned int c = 0; c < mesh.cells.size(); ++c)
        {
          Sides cell;
          for (unsigned int s = 0; s < mesh.n_corners(c); ++s)
            {
              cell.push_back(mesh.side(c, s));
              if (const auto nodes = missing.find(mesh.starts[c] + s);
                  nodes != missing.end())
                for (const double t : nodes->second)
                  {
                    cell.push_back(
                      mesh.side(c, s).from(result.vertices.size()));
                    result.vertices.push_back(mesh.segment(c, s).at(t));
                  }
            }
          if (cell.size() > max_corners)
            refuse(
              "the cell near ",
              mesh.polygon(c).centroid(),
              " would get over ",
              max_corners,
              " corners from the other side's nodes. Mesh both sides alike.");
          result.add_cell(cell, mesh.cells[c]);
        }
      return result;
    }

    /// Which vertices, edges and parts of a mesh become one.
    class Identification
    {
    public:
      explicit Identification(Mesh &mesh)
        : mesh(mesh)
        , vertices(mesh.vertices.size())
        , edges(mesh.n_edges)
        , parts(mesh.n_parts)
      {
      }

      void
      join(const PeriodicSide &a, const PeriodicSide &b)
      {
        const Position shift = b.centre - a.centre;
        for (const Face &face : a.faces)
          {
            const Face &twin = b.face_at(face.edge.chord.at(0.5) + shift, a);
            Side       &own  = mesh.sides[mesh.starts[face.cell] + face.side],
                 &other      = mesh.sides[mesh.starts[twin.cell] + twin.side];
            if (norm(face.edge.chord.from + shift - twin.edge.chord.to) +
                  norm(face.edge.chord.to + shift - twin.edge.chord.from) >
                0.1 * face.edge.chord.length())
              refuse(a.title,
                     " and ",
                     b.title,
                     " do not face each other at ",
                     face.edge.chord.at(0.5),
                     ".");
            if (!joined.insert(own.edge).second ||
                !joined.insert(other.edge).second)
              refuse("the edge at ",
                     face.edge.chord.at(0.5),
                     " or its partner is in two pairs.");
            edges.union_set(own.edge, other.edge);
            other.is_reversed = true;
            vertices.union_set(own.vertex,
                               mesh.end_vertex(twin.cell, twin.side));
            vertices.union_set(other.vertex,
                               mesh.end_vertex(face.cell, face.side));
            parts.union_set(mesh.cells[face.cell].part,
                            mesh.cells[twin.cell].part);
          }
      }

      void
      renumber()
      {
        const auto edge_numbers              = number_sets(edges, mesh.n_edges),
                   part_numbers              = number_sets(parts, mesh.n_parts);
        unsigned int              n_vertices = mesh.vertices.size();
        std::vector<unsigned int> places = number_sets(vertices, n_vertices);

        // The copies go to the end.
        std::vector<Position> positions(n_vertices);
        for (unsigned int v = 0; v < places.size(); ++v)
          if (vertices.find_set(v) == v)
            positions[places[v]] = mesh.vertices[v];
          else
            {
              mesh.originals.push_back(
                std::exchange(places[v], positions.size()));
              positions.push_back(mesh.vertices[v]);
            }
        mesh.vertices = std::move(positions);

        for (Side &side : mesh.sides)
          std::tie(side.vertex, side.edge) =
            std::pair(places[side.vertex], edge_numbers[side.edge]);
        for (Cell &cell : mesh.cells)
          cell.part = part_numbers[cell.part];
      }

    private:
      /// Each member's set, in the order of the representatives. @p n becomes
      /// the number of sets.
      static std::vector<unsigned int>
      number_sets(DisjointSets &sets, unsigned int &n)
      {
        std::vector<unsigned int> numbers(std::exchange(n, 0));
        for (unsigned int i = 0; i < numbers.size(); ++i)
          if (sets.find_set(i) == i)
            numbers[i] = n++;
        for (unsigned int i = 0; i < numbers.size(); ++i)
          numbers[i] = numbers[sets.find_set(i)];
        return numbers;
      }

      Mesh        &mesh;
      DisjointSets vertices;
      DisjointSets edges;
      DisjointSets parts;

      /// The edges that have a partner.
      std::set<unsigned int> joined;
    };
  } // namespace

  std::vector<unsigned int>
  join_periodic_sides(Mesh &mesh, const std::vector<PeriodicPair> &pairs)
  {
    mesh = with_nodes(mesh, find_missing(mesh, pairs));
    std::vector<unsigned int> order = sort_mesh(mesh);
    Identification            identification(mesh);
    for (const auto &[first, second] : pairs)
      identification.join({mesh, first}, {mesh, second});
    identification.renumber();
    return order;
  }

  std::vector<bool>
  crowded_by_periodic_sides(const Mesh                      &mesh,
                            const std::vector<PeriodicPair> &pairs)
  {
    std::vector<bool> crowded(mesh.cells.size());
    for (const auto &[side, nodes] : find_missing(mesh, pairs))
      if (nodes.size() > 2)
        crowded[std::upper_bound(mesh.starts.begin(), mesh.starts.end(), side) -
                mesh.starts.begin() - 1] = true;
    return crowded;
  }
} // namespace HctVem
