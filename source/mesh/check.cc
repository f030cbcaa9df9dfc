#include "mesh/check.h"

#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>

#include "base/error.h"

namespace HctVem
{
  namespace
  {
    namespace bg = boost::geometry;
    using Box = bg::model::box<bg::model::point<double, 2, bg::cs::cartesian>>;

    /// Files with seven digits place a point no better than this, relative to
    /// its cell.
    constexpr double closeness = 1e-6;

    double
    height(const Triangle &triangle)
    {
      return 2 * triangle.area() / triangle.diameter();
    }

    Box
    box_around(const Triangle &triangle, const double margin)
    {
      const Bounds bounds = bounds_of(triangle.corners);
      return {{bounds.lower.x - margin, bounds.lower.y - margin},
              {bounds.upper.x + margin, bounds.upper.y + margin}};
    }

    void
    check_nodes(const Mesh &mesh, const std::vector<RawMesh::Node> &nodes)
    {
      Bounds              bounds;
      std::vector<double> heights;
      for (const Cell &cell : mesh.cells)
        for (const unsigned int v : cell.vertices)
          {
            const auto &[tag, position, z] = nodes[v];
            if (!(std::abs(position.x) + std::abs(position.y) + std::abs(z) <
                  1e100))
              refuse("node ",
                     tag,
                     " has a coordinate that is not finite, or beyond the "
                     "limit of 1e100.");
            bounds.include(position);
            heights.push_back(z);
          }

      const auto median =
        heights.begin() + static_cast<std::ptrdiff_t>(heights.size() / 2);
      std::nth_element(heights.begin(), median, heights.end());
      const double tolerance = closeness * norm(bounds.upper - bounds.lower) +
                               1e-14 * std::abs(*median);
      for (const Cell &cell : mesh.cells)
        for (const unsigned int v : cell.vertices)
          if (std::abs(nodes[v].z - *median) > tolerance)
            refuse("node ",
                   nodes[v].tag,
                   " at ",
                   nodes[v].position,
                   " has z = ",
                   nodes[v].z,
                   " and leaves the plane z = ",
                   *median,
                   ". The mesh must be parallel to the x-y plane.");
    }

    /// Whether all of @p other lies beyond one of the sides of @p triangle.
    bool
    lies_beyond(const Triangle &triangle,
                const Triangle &other,
                const double    tolerance)
    {
      for (unsigned int s = 0; s < 3; ++s)
        {
          const Segment  side   = triangle.side(s);
          const Position normal = side.normal();
          if (std::all_of(other.corners.begin(),
                          other.corners.end(),
                          [&](const Position p) {
                            return dot(p - side.from, normal) >= -tolerance;
                          }))
            return true;
        }
      return false;
    }

    bool
    overlap(const Triangle &a, const Triangle &b)
    {
      const double tolerance = closeness * std::min(height(a), height(b)) +
                               a.resolution() + b.resolution();
      return !lies_beyond(a, b, tolerance) && !lies_beyond(b, a, tolerance);
    }

    bool
    lies_inside_side(const Position     point,
                     const Triangle    &triangle,
                     const unsigned int s)
    {
      const Segment side   = triangle.side(s);
      const double  length = side.length();
      const double along = dot(point - side.from, side.to - side.from) / length;
      const double end_gap = closeness * length + triangle.resolution();
      const double gap = std::min(closeness * length, 1e-3 * height(triangle)) +
                         triangle.resolution();
      return along > end_gap && along < length - end_gap &&
             std::abs(dot(point - side.from, side.normal())) <= gap;
    }
  } // namespace

  void
  check_mesh(const Mesh                       &mesh,
             const std::vector<unsigned int>  &twins,
             const std::vector<RawMesh::Node> &nodes,
             const std::vector<std::size_t>   &cell_tags)
  {
    check_nodes(mesh, nodes);

    const auto vertex = [&](const unsigned int side) {
      return mesh.cells[side / 3].vertices[side % 3];
    };
    const auto refuse_overlap = [&](const unsigned int a,
                                    const unsigned int b) {
      refuse("triangles ",
             cell_tags[a],
             " and ",
             cell_tags[b],
             " overlap near ",
             mesh.triangle(a).centre(),
             ". The mesh is folded there, or a surface was meshed twice.");
    };

    std::vector<std::pair<Box, unsigned int>> boundary;
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      {
        const Triangle triangle = mesh.triangle(c);
        if (!(height(triangle) >
              1e-10 * triangle.diameter() + triangle.resolution() + 1e-100))
          refuse("triangle ",
                 cell_tags[c],
                 " near ",
                 triangle.centre(),
                 " has no area: its nodes ",
                 nodes[vertex(3 * c)].tag,
                 ", ",
                 nodes[vertex(3 * c + 1)].tag,
                 " and ",
                 nodes[vertex(3 * c + 2)].tag,
                 " lie on one line.");
      }

    for (unsigned int side = 0; side < twins.size(); ++side)
      if (const unsigned int twin = twins[side]; twin == none)
        {
          const Triangle triangle = mesh.triangle(side / 3);
          boundary.emplace_back(
            box_around(triangle,
                       closeness * triangle.diameter() + triangle.resolution()),
            side);
        }
      else if (vertex(side) == vertex(twin))
        refuse_overlap(side / 3, twin / 3);
      else if (twins[twin] != side)
        refuse_overlap(side / 3, twins[twin] / 3);

    // With no fold left, an overlap or a hanging node involves a side without a
    // twin.
    const bg::index::rtree<std::pair<Box, unsigned int>, bg::index::linear<16>>
      tree(boundary);
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      {
        const Triangle triangle = mesh.triangle(c);
        const auto     check_against =
          [&](const std::pair<Box, unsigned int> &entry) {
            const unsigned int other = entry.second / 3;
            if (other == c)
              return;
            for (const unsigned int v : mesh.cells[c].vertices)
              if (lies_inside_side(
                    mesh.vertices[v], mesh.triangle(other), entry.second % 3))
                refuse("node ",
                       nodes[v].tag,
                       " at ",
                       mesh.vertices[v],
                       " lies inside an edge of triangle ",
                       cell_tags[other],
                       " (a hanging node). Neighbours must share whole edges; "
                       "in Gmsh, use Coherence or BooleanFragments.");
            if (overlap(triangle, mesh.triangle(other)))
              refuse_overlap(c, other);
          };
        tree.query(bg::index::intersects(box_around(triangle, 0)),
                   boost::make_function_output_iterator(check_against));
      }
  }
} // namespace HctVem
