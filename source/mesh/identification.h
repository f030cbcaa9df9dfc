#pragma once

#include <boost/pending/disjoint_sets.hpp>

#include "mesh/mesh.h"

namespace HctVem
{
  /// Makes periodic faces one, with their vertices and edges.
  class Identification
  {
  public:
    explicit Identification(Mesh &mesh);

    /// In a solid the two list their corners alike, and in the plane they run
    /// opposite ways. Refuses a face that has a partner already.
    void
    join(const Face &face, const Face &twin);

    /// Give the mesh its new numbers. The copies of vertices go to the end.
    void
    renumber();

  private:
    using DisjointSets = boost::disjoint_sets_with_storage<>;

    Mesh &mesh;
    /// By Entity.
    std::vector<DisjointSets> entities;
    DisjointSets              parts;

    /// The faces that have a partner.
    std::set<std::pair<Entity, unsigned int>> joined;
  };
} // namespace HctVem
