#include "mesh/identification.h"

namespace HctVem
{
  namespace
  {
    /// Each member's set, in the order of the representatives. @p n becomes the
    /// number of sets.
    std::vector<unsigned int>
    number_sets(boost::disjoint_sets_with_storage<> &sets, unsigned int &n)
    {
      std::vector<unsigned int> numbers(std::exchange(n, 0));
      for (unsigned int i = 0; i < numbers.size(); ++i)
        if (sets.find_set(i) == i)
          numbers[i] = n++;
      for (unsigned int i = 0; i < numbers.size(); ++i)
        numbers[i] = numbers[sets.find_set(i)];
      return numbers;
    }
  } // namespace

  Identification::Identification(Mesh &mesh)
    : mesh(mesh)
    , parts(mesh.n_parts)
  {
    for (unsigned int kind = 0; kind < n_entity_kinds; ++kind)
      entities.emplace_back(mesh.n_entities(kind));
  }

  void
  Identification::join(const Face &face, const Face &twin)
  {
    const Entity       kind  = mesh.face_kind(face.cell, face.side);
    const unsigned int one   = mesh.side(face.cell, face.side).face,
                       other = mesh.side(twin.cell, twin.side).face;
    if (!joined.emplace(kind, one).second ||
        !joined.emplace(kind, other).second)
      refuse(mesh.dim == 2 ? "the edge at " : "the face at ",
             to_string(face.centre(), mesh.dim),
             " or its partner is in two pairs.");
    entities[kind].union_set(one, other);
    parts.union_set(mesh.cells[face.cell].part, mesh.cells[twin.cell].part);

    const Split::Face &a = mesh.split(face.cell).faces[face.side],
                      &b = mesh.split(twin.cell).faces[twin.side];
    for (std::size_t c = 0; c < a.corners.size(); ++c)
      entities[vertex_entity].union_set(
        mesh.corner(face.cell, a.corners[c]),
        mesh.corner(twin.cell, b.corners[mesh.dim == 2 ? 1 - c : c]));
    for (std::size_t e = 0; e < a.edges.size(); ++e)
      entities[edge_entity].union_set(mesh.edge(face.cell, a.edges[e]),
                                      mesh.edge(twin.cell, b.edges[e]));
  }

  void
  Identification::renumber()
  {
    mesh.counts[vertex_entity] = mesh.vertices.size();
    std::array<std::vector<unsigned int>, n_entity_kinds> numbers;
    for (unsigned int kind = 0; kind < n_entity_kinds; ++kind)
      numbers[kind] = number_sets(entities[kind], mesh.counts[kind]);

    std::vector<unsigned int> &places = numbers[vertex_entity];
    std::vector<Position>      positions(mesh.counts[vertex_entity]);
    for (unsigned int v = 0; v < places.size(); ++v)
      if (entities[vertex_entity].find_set(v) == v)
        positions[places[v]] = mesh.vertices[v];
      else
        {
          mesh.originals.push_back(std::exchange(places[v], positions.size()));
          positions.push_back(mesh.vertices[v]);
        }
    mesh.vertices = std::move(positions);

    const auto part_numbers = number_sets(parts, mesh.n_parts);
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      {
        mesh.cells[c].part = part_numbers[mesh.cells[c].part];
        for (unsigned int s = 0; s < mesh.n_sides(c); ++s)
          {
            Side &side  = mesh.sides[mesh.starts[c] + s];
            side.face   = numbers[mesh.face_kind(c, s)][side.face];
            side.vertex = places[side.vertex];
          }
        if (mesh.dim == 3)
          for (unsigned int i = mesh.link_starts[c];
               i < mesh.link_starts[c + 1];
               ++i)
            mesh.links[i] =
              numbers[i - mesh.link_starts[c] < mesh.n_corners(c) ?
                        vertex_entity :
                        edge_entity][mesh.links[i]];
      }
  }
} // namespace HctVem
