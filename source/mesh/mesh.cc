#include "mesh/mesh.h"

#include "base/error.h"
#include "space/split_polygon.h"

namespace HctVem
{
  void
  Mesh::add_cell(Sides cell, const Cell &parent)
  {
    cells.push_back({parent.region, parent.origin});
    if (cell.size() > 3)
      {
        const Polygon shape  = polygon_of(cell, vertices);
        const auto    chosen = split_polygon(shape);
        if (!chosen)
          refuse(
            "the cell near ", shape[0], " touches itself, within rounding.");
        std::rotate(
          cell.begin(), cell.begin() + chosen->first_corner, cell.end());

        for (std::size_t s = split_numbers.size(); s < splits.size(); ++s)
          split_numbers.emplace(splits[s].pieces, s);
        const auto [entry, is_new] =
          split_numbers.try_emplace(chosen->split.pieces, splits.size());
        if (is_new)
          splits.push_back(chosen->split);
        cells.back().split = entry->second;
      }
    sides.insert(sides.end(), cell.begin(), cell.end());
    starts.push_back(sides.size());
  }

  std::vector<Face>
  Mesh::find_faces() const
  {
    std::vector<Face> faces;
    for (unsigned int c = 0; c < cells.size(); ++c)
      for (unsigned int s = 0; s < n_corners(c); ++s)
        if (side(c, s).label != none)
          faces.push_back(face(c, s));
    return faces;
  }

  MeshSize
  Mesh::size() const
  {
    double couplings = 0;
    for (std::size_t c = 0; c < cells.size(); ++c)
      couplings += n_corners(c) * n_corners(c);
    return {static_cast<double>(n_original_vertices()),
            static_cast<double>(n_edges),
            static_cast<double>(cells.size()),
            static_cast<double>(sides.size()),
            couplings};
  }

  Mesh
  Mesh::without_cells() const
  {
    Mesh mesh     = without_vertices();
    mesh.vertices = vertices;
    mesh.curves   = curves;
    return mesh;
  }

  Mesh
  Mesh::without_vertices() const
  {
    Mesh mesh;
    mesh.regions    = regions;
    mesh.boundaries = boundaries;
    mesh.points     = points;
    mesh.arrays     = arrays;
    return mesh;
  }

  std::vector<Curve>
  Mesh::curves_of(const std::size_t cell) const
  {
    std::vector<Curve> result;
    for (unsigned int s = 0; s < n_corners(cell); ++s)
      result.push_back(curve(cell, s));
    return result;
  }

  Bending
  Mesh::bending(const std::size_t  cell,
                const Split       &split,
                const unsigned int piece) const
  {
    if (!is_curved(cell))
      return {};
    return {
      split, piece, split.triangles(polygon(cell))[piece], curves_of(cell)};
  }
} // namespace HctVem
