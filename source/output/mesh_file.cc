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

    /// The mesh as files list it: an element stands once for each of its
    /// groups.
    struct Listing
    {
      struct Element
      {
        double
        value_in(const std::vector<double> &array) const
        {
          return origin != none ? array[origin] : 0;
        }

        unsigned int dimension;
        unsigned int label;

        /// Zero for none.
        int   group;
        Sides corners;

        /// Of a cell.
        unsigned int origin = none;
      };

      explicit Listing(const Mesh &mesh)
        : groups{{renumbered(mesh.points.groups.groups),
                  renumbered(mesh.boundaries.groups),
                  renumbered(mesh.regions.groups)}}
        , mesh(mesh)
        , nodes(mesh.vertices)
      {
        nodes.insert(nodes.end(),
                     mesh.points.positions.begin(),
                     mesh.points.positions.end());
        for (const CurvedSide &side : mesh.curves)
          {
            first_inner_nodes.push_back(nodes.size());
            for (unsigned int i = 1; i < side.curve.order; ++i)
              nodes.push_back(side.curve.at(1. * i / side.curve.order));
          }
      }

      template <typename Action>
      void
      for_each_element(const Action &action) const
      {
        for (unsigned int p = 0; p < mesh.points.labels.size(); ++p)
          for (const unsigned int g :
               mesh.points.groups.sets[mesh.points.labels[p]])
            action(
              Element{0,
                      p,
                      groups[0][g].number,
                      {{static_cast<unsigned int>(mesh.vertices.size()) + p}}});
        for (std::size_t c = 0; c < mesh.cells.size(); ++c)
          for (unsigned int s = 0; s < mesh.n_corners(c); ++s)
            if (const Side &side = mesh.side(c, s);
                !side.is_reversed && (side.label != none || side.curve != none))
              for_each_line(c, s, action);
        for (std::size_t c = 0; c < mesh.cells.size(); ++c)
          {
            const unsigned int label = mesh.cells[c].region;
            if (mesh.regions.sets[label].empty())
              action(
                Element{2, label, 0, mesh.sides_of(c), mesh.cells[c].origin});
            for (const unsigned int g : mesh.regions.sets[label])
              action(Element{2,
                             label,
                             groups[2][g].number,
                             mesh.sides_of(c),
                             mesh.cells[c].origin});
          }
      }

      /// A line of high order carries the shape of a curved edge.
      template <typename Action>
      void
      for_each_line(const std::size_t  cell,
                    const unsigned int s,
                    const Action      &action) const
      {
        const Side &side = mesh.side(cell, s);
        Element     line{1,
                     side.label != none ? side.label : 0,
                     0,
                     {side, {mesh.end_vertex(cell, s)}}};
        for (unsigned int i = 0; i + 1 < mesh.curve(cell, s).order; ++i)
          line.corners.push_back({first_inner_nodes[side.curve] + i});
        if (side.label != none)
          for (const unsigned int g : mesh.boundaries.sets[side.label])
            {
              line.group = groups[1][g].number;
              action(line);
            }
        if (line.group == 0 && side.curve != none)
          action(line);
      }

      /// By dimension.
      const std::array<std::vector<Group>, 3> groups;
      const Mesh                             &mesh;

      /// The vertices, the points, and the inner nodes of each curve.
      std::vector<Position>     nodes;
      std::vector<unsigned int> first_inner_nodes;
    };

    std::string
    to_msh(const Listing &listing)
    {
      std::ostringstream names, elements, out;
      std::size_t        n_names = 0, n_elements = 0;
      for (unsigned int dimension = 0; dimension <= 2; ++dimension)
        for (const Group &group : listing.groups[dimension])
          if (!group.name.empty())
            {
              names << dimension << ' ' << group.number << " \"" << group.name
                    << "\"\n";
              ++n_names;
            }

      // Of a point and of lines, by their numbers of nodes.
      constexpr std::array<int, 12> types{
        {0, 15, 1, 8, 26, 27, 28, 62, 63, 64, 65, 66}};
      listing.for_each_element([&](const Listing::Element &element) {
        elements << ++n_elements << ' '
                 << (element.dimension == 2 ? 2 : types[element.corners.size()])
                 << " 2 " << element.group << ' ' << element.label + 1;
        for (const Side &corner : element.corners)
          elements << ' ' << corner.vertex + 1;
        elements << '\n';
      });

      const std::vector<Position> &vertices = listing.nodes;
      out.precision(17);
      out << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n"
          << n_names << '\n'
          << names.str() << "$EndPhysicalNames\n$Nodes\n"
          << vertices.size() << '\n';
      for (std::size_t v = 0; v < vertices.size(); ++v)
        out << v + 1 << ' ' << vertices[v].x << ' ' << vertices[v].y << " 0\n";
      out << "$EndNodes\n$Elements\n"
          << n_elements << '\n'
          << elements.str() << "$EndElements\n";
      for (const auto &array : listing.mesh.arrays)
        {
          out << "$ElementData\n1\n\"" << array.first << "\"\n0\n3\n0\n1\n"
              << n_elements << '\n';
          std::size_t tag = 0;
          listing.for_each_element([&](const Listing::Element &element) {
            out << ++tag << ' ' << element.value_in(array.second) << '\n';
          });
          out << "$EndElementData\n";
        }
      return out.str();
    }

    std::string
    vtk_name(const std::string &name)
    {
      std::ostringstream out;
      for (const unsigned char c : name)
        if (c > ' ' && c <= '~' && c != '%' && c != '"')
          out << c;
        else
          out << '%' << std::hex << c / 16 << c % 16;
      return out.str();
    }

    /// An array for each name, which holds the number and dimension of its
    /// groups.
    void
    write_vtk_names(const Listing &listing, std::ostream &out)
    {
      std::map<std::string, std::vector<std::pair<int, int>>> names;
      for (int dimension = 0; dimension <= 2; ++dimension)
        for (const Group &group : listing.groups[dimension])
          if (!group.name.empty())
            names[group.name].emplace_back(group.number, dimension);

      if (!names.empty())
        out << "FIELD FieldData " << names.size() << '\n';
      for (const auto &[name, groups] : names)
        {
          out << vtk_name(name) << " 2 " << groups.size() << " int\n";
          for (const auto &[number, dimension] : groups)
            out << number << ' ' << dimension << '\n';
        }
    }

    std::string
    to_vtk(const Listing &listing)
    {
      std::ostringstream cells, types, groups, out;
      std::size_t        n = 0, n_entries = 0;
      listing.for_each_element([&](const Listing::Element &element) {
        ++n;
        n_entries += 1 + element.corners.size();
        cells << element.corners.size();
        for (const Side &corner : element.corners)
          cells << ' ' << corner.vertex;
        cells << '\n';
        // A point, a line, a Lagrange curve or a polygon.
        const std::size_t size = element.corners.size();
        types << (element.dimension == 2 ? 7 :
                  size == 1              ? 1 :
                  size == 2              ? 3 :
                                           68)
              << '\n';
        groups << (element.group == 0 ? -1 : element.group) << '\n';
      });

      out.precision(17);
      out << "# vtk DataFile Version 4.2\nhct-vem mesh\nASCII\nDATASET "
             "UNSTRUCTURED_GRID\n";
      write_vtk_names(listing, out);
      out << "POINTS " << listing.nodes.size() << " double\n";
      for (const Position vertex : listing.nodes)
        out << vertex.x << ' ' << vertex.y << " 0\n";
      out << "CELLS " << n << ' ' << n_entries << '\n'
          << cells.str() << "CELL_TYPES " << n << '\n'
          << types.str() << "CELL_DATA " << n
          << "\nSCALARS CellEntityIds int 1\nLOOKUP_TABLE default\n"
          << groups.str();
      for (const auto &array : listing.mesh.arrays)
        if (array.first != "CellEntityIds")
          {
            out << "SCALARS " << vtk_name(array.first)
                << " double 1\nLOOKUP_TABLE default\n";
            listing.for_each_element([&](const Listing::Element &element) {
              out << element.value_in(array.second) << '\n';
            });
          }
      return out.str();
    }
  } // namespace

  SavedMesh
  to_mesh_file(const Mesh &mesh)
  {
    const Listing listing(mesh);
    if (mesh.has_only_simplices())
      return {".msh", to_msh(listing)};
    return {".vtk", to_vtk(listing)};
  }
} // namespace HctVem
