#include "mesh/mesh.h"

namespace HctVem
{
  void
  Mesh::add_cell(Sides cell, const unsigned int region)
  {
    cells.push_back({region});
    sides.insert(sides.end(), cell.begin(), cell.end());
    starts.push_back(sides.size());
  }

  MeshSize
  Mesh::size() const
  {
    double couplings = 0;
    for (std::size_t c = 0; c < cells.size(); ++c)
      couplings += n_corners(c) * n_corners(c);
    return {static_cast<double>(vertices.size()),
            static_cast<double>(n_edges),
            static_cast<double>(cells.size()),
            static_cast<double>(sides.size()),
            couplings};
  }

  Mesh
  Mesh::without_cells() const
  {
    Mesh mesh;
    mesh.vertices   = vertices;
    mesh.regions    = regions;
    mesh.boundaries = boundaries;
    return mesh;
  }
} // namespace HctVem
