#include "output/mesh_file.h"

#include <sstream>

#include "mesh/raw_mesh.h"
#include "output/mesh_listing.h"

namespace HctVem
{
  namespace
  {
    int
    gmsh_type(const MeshListing::Element &element)
    {
      // By dimension and order.
      constexpr std::array<std::array<int, Curve::max_order>, 4> types{
        {{15},
         {1, 8, 26, 27, 28, 62, 63, 64, 65, 66},
         {2, 9, 21, 23, 25, 42, 43, 44, 45, 46},
         {4}}};
      return types[element.dimension][element.order - 1];
    }

    int
    vtk_type(const MeshListing::Element &element)
    {
      // Lagrange's curve or triangle.
      if (element.order > 1)
        return element.dimension == 1 ? 68 : 69;
      // A point, a line, a polygon, and a tetrahedron or a polyhedron.
      return std::array{
        1, 3, 7, element.nodes.size() == 4 ? 10 : 42}[element.dimension];
    }

    void
    write_node(const Position node, std::ostream &out)
    {
      out << node.x << ' ' << node.y << ' ' << node.z << '\n';
    }

    std::string
    to_msh(const MeshListing &listing)
    {
      std::ostringstream names, elements, out;
      std::size_t        n_names = 0, n_elements = 0;
      for (unsigned int dimension = 0; dimension <= 3; ++dimension)
        for (const Group &group : listing.groups[dimension])
          if (!group.name.empty())
            {
              names << dimension << ' ' << group.number << " \"" << group.name
                    << "\"\n";
              ++n_names;
            }

      for (const MeshListing::Element &element : listing.elements)
        {
          elements << ++n_elements << ' ' << gmsh_type(element) << " 2 "
                   << element.group << ' ' << element.label + 1;
          for (const unsigned int node : element.nodes)
            elements << ' ' << node + 1;
          elements << '\n';
        }

      const std::vector<Position> &vertices = listing.nodes;
      out.precision(17);
      out << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n"
          << n_names << '\n'
          << names.str() << "$EndPhysicalNames\n$Nodes\n"
          << vertices.size() << '\n';
      for (std::size_t v = 0; v < vertices.size(); ++v)
        write_node(vertices[v], out << v + 1 << ' ');
      out << "$EndNodes\n$Elements\n"
          << n_elements << '\n'
          << elements.str() << "$EndElements\n";
      for (const auto &array : listing.mesh.arrays)
        {
          out << "$ElementData\n1\n\"" << array.first << "\"\n0\n3\n0\n1\n"
              << n_elements << '\n';
          std::size_t tag = 0;
          for (const MeshListing::Element &element : listing.elements)
            out << ++tag << ' ' << element.value_in(array.second) << '\n';
          out << "$EndElementData\n";
        }
      out << "$Comments\n" << RawMesh::saved_mark << "\n$EndComments\n";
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
    write_vtk_names(const MeshListing &listing, std::ostream &out)
    {
      std::map<std::string, std::vector<std::pair<int, int>>> names;
      for (int dimension = 0; dimension <= 3; ++dimension)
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
    to_vtk(const MeshListing &listing)
    {
      std::ostringstream cells, types, groups, out;
      std::size_t        n = 0, n_entries = 0;
      for (const MeshListing::Element &element : listing.elements)
        {
          ++n;
          n_entries += 1 + element.nodes.size();
          cells << element.nodes.size();
          for (const unsigned int node : element.nodes)
            cells << ' ' << node;
          cells << '\n';
          types << vtk_type(element) << '\n';
          groups << (element.group == 0 ? -1 : element.group) << '\n';
        }

      out.precision(17);
      out << "# vtk DataFile Version 4.2\n"
          << RawMesh::saved_mark << "\nASCII\nDATASET UNSTRUCTURED_GRID\n";
      write_vtk_names(listing, out);
      out << "POINTS " << listing.nodes.size() << " double\n";
      for (const Position vertex : listing.nodes)
        write_node(vertex, out);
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
            for (const MeshListing::Element &element : listing.elements)
              out << element.value_in(array.second) << '\n';
          }
      return out.str();
    }
  } // namespace

  SavedMesh
  to_mesh_file(const Mesh &mesh)
  {
    const MeshListing listing(mesh);
    if (mesh.has_only_simplices())
      return {".msh", to_msh(listing)};
    return {".vtk", to_vtk(listing)};
  }
} // namespace HctVem
