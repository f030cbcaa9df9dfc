#include "mesh/plane/flatten.h"

#include <Eigen/Geometry>

#include "base/batch.h"

#include "space/affine_batch.h"

namespace HctVem
{
  namespace
  {
    /// The axis along which the cells show the most area.
    Index
    normal_axis(const RawMesh &raw, const NodeIndex &node)
    {
      Eigen::Vector3d areas = Eigen::Vector3d::Zero();
      for (const RawMesh::Element &cell : raw.cells)
        for (unsigned int c = 2; c < cell.n_corners; ++c)
          {
            const auto corner = [&](const unsigned int i) {
              return to_vector(raw.nodes[node(cell, i)].position);
            };
            areas += (corner(c - 1) - corner(0))
                       .cross(corner(c) - corner(0))
                       .cwiseAbs();
          }
      Index axis = 2;
      if (areas.allFinite() && areas.maxCoeff() > areas.z())
        areas.maxCoeff(&axis);
      return axis;
    }

    void
    check_plane(const RawMesh &raw, const NodeIndex &node, const Index axis)
    {
      std::vector<bool> is_used(raw.nodes.size());
      for (const RawMesh::Element &cell : raw.cells)
        for (unsigned int c = 0; c < cell.n_corners; ++c)
          is_used[node(cell, c)] = true;

      // check_cell() refuses the nodes that are not finite.
      Eigen::AlignedBox3d bounds;
      std::vector<double> heights;
      for (std::size_t v = 0; v < raw.nodes.size(); ++v)
        if (const Eigen::Vector3d place = to_vector(raw.nodes[v].position);
            is_used[v] && place.allFinite())
          {
            bounds.extend(place);
            heights.push_back(place[axis]);
          }
      if (heights.empty())
        return;

      const auto median =
        heights.begin() + static_cast<std::ptrdiff_t>(heights.size() / 2);
      std::nth_element(heights.begin(), median, heights.end());
      const double tolerance =
        1e-6 * bounds.diagonal().norm() + 1e-14 * std::abs(*median);
      for (std::size_t v = 0; v < raw.nodes.size(); ++v)
        if (const Eigen::Vector3d place = to_vector(raw.nodes[v].position);
            is_used[v] && std::abs(place[axis] - *median) > tolerance)
          refuse("node ",
                 raw.nodes[v].tag,
                 " at (",
                 place.x(),
                 ", ",
                 place.y(),
                 ", ",
                 place.z(),
                 ") leaves the plane ",
                 "xyz"[axis],
                 " = ",
                 *median,
                 ". The mesh must be parallel to the x-y, x-z or y-z plane. If "
                 "it is the surface of a solid, the volume cells are missing: "
                 "mesh with gmsh -3, and give it a Physical Volume.");
    }
  } // namespace

  void
  flatten(RawMesh &raw, const NodeIndex &node)
  {
    const bool is_level = std::all_of(
      raw.nodes.begin(), raw.nodes.end(), [&](const RawMesh::Node &other) {
        return other.position.z == raw.nodes[0].position.z;
      });
    const Index axis = is_level ? 2 : normal_axis(raw, node);
    if (!is_level)
      check_plane(raw, node, axis);

    // A height that is not finite stays, for check_cell() to refuse.
    for (auto &[tag, p] : raw.nodes)
      p = {p[axis == 0 ? 1 : 0],
           p[axis == 2 ? 1 : 2],
           std::abs(p[axis]) < 1e100 ? 0 : p[axis]};
  }
} // namespace HctVem
