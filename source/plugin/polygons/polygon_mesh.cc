#include <hct_vem/polygons/polygon_mesh.h>

#include "mesh/generate.h"
#include "mesh/plane/adjacency.h"
#include "mesh/plane/build.h"
#include "mesh/plane/curves.h"
#include "mesh/plane/refine_polygons.h"
#include "mesh/read.h"
#include "problem/entries.h"

namespace HctVem
{
  namespace
  {
    Mesh
    mesh_from_lists(const std::vector<dealii::Point<2>>          &vertices,
                    const std::vector<std::vector<unsigned int>> &cells)
    {
      RawMesh raw;
      for (const dealii::Point<2> &vertex : vertices)
        raw.nodes.push_back({raw.nodes.size(), {vertex[0], vertex[1]}});
      for (std::size_t c = 0; c < cells.size(); ++c)
        raw.add_cell(c, {cells[c].begin(), cells[c].end()});
      Mesh mesh = build_mesh(raw);
      if (mesh.cells.size() != cells.size())
        refuse("PolygonMesh: a cell is listed twice.");
      return mesh;
    }

    void
    check_corner(const unsigned int corner, const unsigned int n)
    {
      if (corner >= n)
        refuse(
          "a cell with ", n, " vertices has no vertex or face ", corner, ".");
    }
  } // namespace

  unsigned int
  PolygonMesh::Cell::n_vertices() const
  {
    return mesh->n_corners(number);
  }

  dealii::Point<2>
  PolygonMesh::Cell::vertex(const unsigned int v) const
  {
    check_corner(v, n_vertices());
    const auto [x, y, z] = mesh->vertices[mesh->side(number, v).vertex];
    return {x, y};
  }

  dealii::Point<2>
  PolygonMesh::Cell::barycenter() const
  {
    const auto [x, y, z] = mesh->polygon(number).centroid();
    return {x, y};
  }

  double
  PolygonMesh::Cell::measure() const
  {
    return mesh->polygon(number).area();
  }

  double
  PolygonMesh::Cell::diameter() const
  {
    return mesh->polygon(number).diameter();
  }

  bool
  PolygonMesh::Cell::is_in(const std::string &region) const
  {
    return is_in_group(mesh->cells[number].region, region, mesh->regions);
  }

  bool
  PolygonMesh::Cell::at_boundary(const unsigned int face,
                                 const std::string &group) const
  {
    check_corner(face, n_vertices());
    const Side &side = mesh->side(number, face);
    return mesh->at_boundary(side) &&
           is_in_group(side.label, group, mesh->boundaries);
  }

  PolygonMesh::PolygonMesh(Mesh mesh)
  {
    straighten(mesh);
    const std::vector<unsigned int> places = sort_mesh(mesh);
    const auto        shared = std::make_shared<const Mesh>(std::move(mesh));
    std::vector<Cell> cells(places.size());
    for (unsigned int number = 0; number < places.size(); ++number)
      {
        Cell &cell  = cells[places[number]];
        cell.mesh   = shared;
        cell.number = number;
        cell.place  = places[number];
      }
    all_cells = std::make_shared<const std::vector<Cell>>(std::move(cells));
  }

  PolygonMesh::PolygonMesh(const std::vector<dealii::Point<2>> &vertices,
                           const std::vector<std::vector<unsigned int>> &cells)
    : PolygonMesh(mesh_from_lists(vertices, cells))
  {
  }

  PolygonMesh
  PolygonMesh::read(const std::string &filename)
  {
    return PolygonMesh(with_context(
      filename, [&] { return build_mesh(read_mesh_file(filename)); }));
  }

  PolygonMesh
  PolygonMesh::voronoi(const unsigned int n_cells,
                       const unsigned int lloyd_steps,
                       const unsigned int seed)
  {
    if (n_cells == 0 || n_cells > max_cells)
      refuse("a Voronoi mesh needs from 1 to ", max_cells, " cells.");
    return PolygonMesh(
      generate_mesh(Geometry::voronoi, 1, {n_cells, lloyd_steps, seed}));
  }

  PolygonMesh
  PolygonMesh::refined() const
  {
    return refined(std::vector<bool>(cells().size(), true));
  }

  PolygonMesh
  PolygonMesh::refined(const std::vector<bool> &marked) const
  {
    if (marked.size() != cells().size())
      refuse("PolygonMesh::refined() needs a mark for each of the ",
             cells().size(),
             " cells, and got ",
             marked.size(),
             ".");
    std::vector<bool> by_number(marked.size());
    for (const Cell &cell : cells())
      by_number[cell.number] = marked[cell.place];
    return PolygonMesh(refine_polygons(*cells()[0].mesh, by_number));
  }
} // namespace HctVem
