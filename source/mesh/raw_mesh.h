#pragma once

#include <climits>

#include "mesh/mesh.h"

namespace HctVem
{
  /// A mesh as its source lists it, before any check.
  struct RawMesh
  {
    static constexpr int no_group = INT_MIN;

    struct Node
    {
      std::size_t tag = 0;
      Position    position;
      double      z = 0;
    };

    /// An element in several groups is listed once for each.
    struct Element
    {
      std::size_t tag = 0;

      /// Node tags. A line has two.
      std::array<std::size_t, 3> nodes{};

      int group = no_group;
    };

    template <typename Archive>
    void
    serialize(Archive &archive)
    {
      archive(nodes,
              triangles,
              lines,
              region_names,
              boundary_names,
              has_curved_elements);
    }

    std::vector<Node>    nodes;
    std::vector<Element> triangles;
    std::vector<Element> lines;
    std::vector<Group>   region_names;
    std::vector<Group>   boundary_names;
    bool                 has_curved_elements = false;
  };

  /**
   * The checked mesh, with counter-clockwise cells in the order of their first
   * mention. It still needs sort_mesh().
   */
  Mesh
  build_mesh(const RawMesh &raw);
} // namespace HctVem
