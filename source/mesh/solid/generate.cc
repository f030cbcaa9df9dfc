#include "mesh/solid/generate.h"

#include <voro++/voro++.hh>

#include <random>

#include "mesh/solid/cell_joiner.h"
#include "mesh/solid/to_mesh.h"
#include "mesh/weld.h"

namespace HctVem
{
  namespace
  {
    /// Each tile has a tetrahedron for each order of the three steps along its
    /// diagonal.
    PolyMesh
    tiled_solid(const bool is_fichera, const unsigned int level)
    {
      const unsigned int per_unit = 1U << (level - 1),
                         n        = is_fichera ? 2 * per_unit : per_unit;
      const auto coordinate       = [&](const unsigned int i) {
        return 1. * i / per_unit - (is_fichera ? 1 : 0);
      };
      std::array<unsigned int, 3> steps{{1, n + 1, (n + 1) * (n + 1)}};
      std::vector<Position>       vertices;
      for (unsigned int v = 0; v < steps[2] * (n + 1); ++v)
        vertices.push_back({coordinate(v % (n + 1)),
                            coordinate(v / steps[1] % (n + 1)),
                            coordinate(v / steps[2])});

      CellJoiner joiner(vertices);
      ClosedCell cell;
      for (unsigned int v = 0; v < vertices.size(); ++v)
        if (const auto [x, y, z] = vertices[v];
            std::max({x, y, z}) < 1 && (!is_fichera || std::min({x, y, z}) < 0))
          do
            {
              cell.reinit_standard(vertices,
                                   {v,
                                    v + steps[0],
                                    v + steps[0] + steps[1],
                                    v + steps[0] + steps[1] + steps[2]},
                                   v);
              joiner.add(cell);
            }
          while (std::next_permutation(steps.begin(), steps.end()));
      joiner.join();
      return std::move(joiner.mesh);
    }

    /// Call @p action(site's number, its cell) for the Voronoi cells in the
    /// cube with the given @p side.
    template <typename Action>
    void
    for_each_voronoi_cell(const std::vector<Position> &sites,
                          const double                 side,
                          const Action                &action)
    {
      const int       blocks = static_cast<int>(0.6 * side) + 1;
      voro::container container(0,
                                side,
                                0,
                                side,
                                0,
                                side,
                                blocks,
                                blocks,
                                blocks,
                                false,
                                false,
                                false,
                                8);
      for (std::size_t s = 0; s < sites.size(); ++s)
        container.put(static_cast<int>(s), sites[s].x, sites[s].y, sites[s].z);

      voro::c_loop_all  loop(container);
      voro::voronoicell cell;
      for (bool exists = loop.start(); exists; exists = loop.inc())
        if (container.compute_cell(cell, loop))
          action(loop.pid(), cell);
    }

    /// Voro++ makes each cell on its own. So vertices are merged, if they are
    /// nearer than @p tolerance times a cell's size.
    PolyMesh
    voronoi_solid(const std::vector<Position> &sites,
                  const double                 side,
                  const double                 tolerance)
    {
      std::vector<Position>         points;
      std::vector<std::vector<int>> streams;
      std::vector<unsigned int>     firsts;
      std::vector<double>           coordinates;
      for_each_voronoi_cell(
        sites, side, [&](const int s, voro::voronoicell &cell) {
          firsts.push_back(points.size());
          cell.face_vertices(streams.emplace_back());
          cell.vertices(sites[s].x, sites[s].y, sites[s].z, coordinates);
          for (double &x : coordinates)
            x = x < tolerance ? 0 : x > side - tolerance ? 1 : x / side;
          for (std::size_t i = 0; i < coordinates.size(); i += 3)
            points.push_back(
              {coordinates[i], coordinates[i + 1], coordinates[i + 2]});
        });

      const std::vector<unsigned int> kept =
        find_coincident(points, std::vector(points.size(), tolerance / side));
      CellJoiner joiner(std::move(points));
      ClosedCell cell;
      for (std::size_t c = 0; c < streams.size(); ++c)
        {
          Loops faces;
          for (auto entry = streams[c].begin(); entry != streams[c].end();)
            {
              faces.emplace_back();
              for (int n = *entry++; n > 0; --n)
                faces.back().push_back(kept[firsts[c] + *entry++]);
            }
          cell.reinit(joiner.mesh.rest.vertices, std::move(faces), c);
          joiner.add(cell);
        }
      joiner.join();
      triangulate_warped_faces(joiner.mesh);
      return std::move(joiner.mesh);
    }

    Mesh
    finish(PolyMesh poly, const bool is_fichera)
    {
      std::vector<const char *> names{
        "left", "right", "front", "back", "bottom", "top"};
      if (is_fichera)
        names.push_back("notch");
      poly.rest.regions = {{{1, "domain"}}, {{0}}};
      for (unsigned int g = 0; g < names.size(); ++g)
        {
          poly.rest.boundaries.groups.push_back(
            {static_cast<int>(g) + 1, names[g]});
          poly.rest.boundaries.sets.push_back({g});
        }

      for (PolyMesh::Face &face : poly.faces)
        if (face.neighbour == none)
          {
            const Bounds box = bounds_of(poly.polygon(poly.loop(face)).corners);
            for (face.label = 0; face.label < 6; ++face.label)
              if (const unsigned int d = face.label / 2;
                  face.label % 2 == 1 ? box.lower[d] == 1 :
                                        box.upper[d] == (is_fichera ? -1 : 0))
                break;
            if (face.label == names.size())
              refuse("Voro++ has left a gap at ",
                     to_string(box.lower, 3),
                     ". Take another Mesh/Voronoi/Seed.");
          }
      sort_cells(poly);
      return to_mesh(std::move(poly));
    }
  } // namespace

  Mesh
  generate_solid(const Geometry        geometry,
                 const unsigned int    level,
                 const VoronoiOptions &voronoi)
  {
    if (geometry != Geometry::voronoi_cube)
      return finish(tiled_solid(geometry == Geometry::fichera, level),
                    geometry == Geometry::fichera);

    // The tolerances of Voro++ suit cells of size 1.
    std::vector<Position> sites(std::size_t(voronoi.cells)
                                << (3 * (level - 1)));
    const double          side = std::cbrt(sites.size());
    std::mt19937          random(voronoi.seed);
    const auto draw = [&] { return side * std::ldexp(random(), -32); };
    std::generate(sites.begin(), sites.end(), [&] {
      return Position{draw(), draw(), draw()};
    });

    for (unsigned int step = 0; step < voronoi.lloyd_steps; ++step)
      for_each_voronoi_cell(
        sites, side, [&](const int s, voro::voronoicell &cell) {
          Position offset;
          cell.centroid(offset.x, offset.y, offset.z);
          sites[s] = sites[s] + offset;
        });

    // Where many cells nearly meet in a point, they may disagree on its
    // smallest features.
    for (const double tolerance : {1e-8, 1e-6})
      try
        {
          return finish(voronoi_solid(sites, side, tolerance), false);
        }
      catch (const Error &)
        {
          continue;
        }
    return finish(voronoi_solid(sites, side, 1e-4), false);
  }

  MeshSize
  predicted_solid_size(const Geometry        geometry,
                       const unsigned int    level,
                       const VoronoiOptions &voronoi)
  {
    const double n = std::pow(8., level - 1) *
                     (geometry == Geometry::voronoi_cube ? voronoi.cells :
                      geometry == Geometry::fichera      ? 7 :
                                                           1);
    if (geometry == Geometry::voronoi_cube)
      return {3, {{6 * n, 12 * n, 0, 7 * n}}, n, 14 * n, 72 * n, 600 * n};
    return {3, {{n, 7 * n, 12 * n}}, 6 * n, 24 * n, 24 * n, 96 * n};
  }
} // namespace HctVem
