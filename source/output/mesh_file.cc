#include "output/mesh_file.h"

#include <sstream>

namespace HctVem
{
  namespace
  {
    /// Gmsh's numbers are positive. A group with another gets a free one, and
    /// its old number as its name.
    std::vector<Group>
    renumbered(std::vector<Group> groups)
    {
      int free = 1;
      for (Group &group : groups)
        if (group.number <= 0)
          {
            while (std::any_of(
              groups.begin(), groups.end(), [&](const Group &other) {
                return other.number == free;
              }))
              ++free;
            group = {free, group.title()};
          }
      return groups;
    }
  } // namespace

  std::string
  to_msh(const Mesh &mesh)
  {
    const std::array<const Labels *, 2> labels{
      {&mesh.boundaries, &mesh.regions}};
    const std::array<std::vector<Group>, 2> groups{
      {renumbered(mesh.boundaries.groups), renumbered(mesh.regions.groups)}};

    std::ostringstream names, elements, out;
    std::size_t        n_names = 0, n_elements = 0;
    for (unsigned int dimension = 1; dimension <= 2; ++dimension)
      for (const Group &group : groups[dimension - 1])
        if (!group.name.empty())
          {
            names << dimension << ' ' << group.number << " \"" << group.name
                  << "\"\n";
            ++n_names;
          }

    // An element stands once for each of its groups. Its type is its dimension.
    const auto add = [&](const unsigned int                        label,
                         const std::initializer_list<unsigned int> vertices) {
      const std::size_t dimension = vertices.size() - 1;
      const auto       &set       = labels[dimension - 1]->sets[label];
      for (std::size_t i = 0; i < std::max(set.size(), dimension - 1); ++i)
        {
          elements << ++n_elements << ' ' << dimension << " 2 "
                   << (set.empty() ? 0 : groups[dimension - 1][set[i]].number)
                   << ' ' << label + 1;
          for (const unsigned int vertex : vertices)
            elements << ' ' << vertex + 1;
          elements << '\n';
        }
    };
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      for (unsigned int s = 0; s < 3; ++s)
        if (mesh.side(c, s).label != none)
          add(mesh.side(c, s).label,
              {mesh.side(c, s).vertex, mesh.end_vertex(c, s)});
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      add(mesh.cells[c].region,
          {mesh.side(c, 0).vertex,
           mesh.side(c, 1).vertex,
           mesh.side(c, 2).vertex});

    out.precision(17);
    out << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n"
        << n_names << '\n'
        << names.str() << "$EndPhysicalNames\n$Nodes\n"
        << mesh.vertices.size() << '\n';
    for (std::size_t v = 0; v < mesh.vertices.size(); ++v)
      out << v + 1 << ' ' << mesh.vertices[v].x << ' ' << mesh.vertices[v].y
          << " 0\n";
    out << "$EndNodes\n$Elements\n"
        << n_elements << '\n'
        << elements.str() << "$EndElements\n";
    return out.str();
  }
} // namespace HctVem
