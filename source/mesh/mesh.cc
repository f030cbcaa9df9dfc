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
          split_numbers.try_emplace(chosen->pieces, splits.size());
        if (is_new)
          splits.emplace_back(cell.size(), chosen->pieces);
        cells.back().split = entry->second;
      }
    sides.insert(sides.end(), cell.begin(), cell.end());
    starts.push_back(sides.size());
  }

  void
  Mesh::add_simplex(const Links &numbers, const Sides &own, const Cell &parent)
  {
    cells.push_back({parent.region, parent.origin, 0, parent.part});
    for (unsigned int s = 0; s <= dim; ++s)
      sides.emplace_back(own[s]).vertex = dim == 2 ? numbers[s] : 0;
    starts.push_back(sides.size());
    if (dim == 2)
      return;
    links.insert(links.end(), numbers.begin(), numbers.end());
    link_starts.push_back(links.size());
  }

  Polytope
  Mesh::polytope(const std::size_t cell, const Split &split) const
  {
    Polytope::Corners corners;
    for (unsigned int c = 0; c < split.n_corners; ++c)
      corners.push_back(vertices[corner(cell, c)]);
    return {split,
            std::move(corners),
            inner_points.data() + cells[cell].first_inner_point};
  }

  double
  Mesh::measure(const std::size_t cell) const
  {
    if (cells[cell].split > 0)
      return dim == 2 ? polygon(cell).area() : polytope(cell).measure();
    const auto axis = [&](const unsigned int c) {
      return vertices[corner(cell, c)] - vertices[corner(cell, 0)];
    };
    return dim == 2 ?
             cross(axis(1), axis(2)) / 2 :
             std::abs(dot(vector_product(axis(1), axis(2)), axis(3))) / 6;
  }

  Eigen::Matrix3d
  Mesh::rotation(const std::size_t cell, const unsigned int place) const
  {
    if (const auto own = turns.find(cell); own != turns.end())
      for (const Turn &turn : own->second)
        if (turn.place == place)
          return turn.rotation;
    return Eigen::Matrix3d::Identity();
  }

  Face
  Mesh::face(const unsigned int cell, const unsigned int s) const
  {
    Face result{cell, s, side(cell, s).label, !at_boundary(side(cell, s))};
    if (dim == 2)
      {
        result.edge            = curve(cell, s);
        result.is_axisymmetric = is_axisymmetric;
        return result;
      }

    const Polytope     shape = polytope(cell);
    const Split::Face &own   = shape.split.faces[s];
    Position           area;
    for (unsigned int i = own.first_side; i < own.first_side + own.n_sides; ++i)
      {
        const auto [piece, side] = shape.split.outer_sides[i];
        result.triangles.push_back(shape.piece(piece).facet(side));
        area = area + result.triangles.back().measure() *
                        shape.piece(piece).normal(side);
      }
    result.outward = normalized(area);
    if (is_curved(cell))
      result.shape = shapes[cells[cell].shape].seen_from(own.corners);
    return result;
  }

  std::vector<Face>
  Mesh::find_faces() const
  {
    std::vector<Face> faces;
    for (unsigned int c = 0; c < cells.size(); ++c)
      for (unsigned int s = 0; s < n_sides(c); ++s)
        if (side(c, s).label != none)
          faces.push_back(face(c, s));
    return faces;
  }

  MeshSize
  Mesh::size() const
  {
    MeshSize size{dim,
                  {},
                  static_cast<double>(cells.size()),
                  static_cast<double>(sides.size())};
    for (unsigned int kind = 0; kind < n_entity_kinds; ++kind)
      size.entities[kind] = n_entities(kind);
    for (std::size_t c = 0; c < cells.size(); ++c)
      {
        size.pieces += static_cast<double>(split(c).pieces.size());
        size.couplings += n_corners(c) * n_corners(c);
      }
    return size;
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
    mesh.dim             = dim;
    mesh.is_axisymmetric = is_axisymmetric;
    mesh.splits          = {splits[0]};
    mesh.regions         = regions;
    mesh.boundaries      = boundaries;
    mesh.points          = points;
    mesh.lines           = lines;
    mesh.arrays          = arrays;
    return mesh;
  }

  Curve
  Mesh::curve(const std::size_t cell, const unsigned int e) const
  {
    if (dim == 2 && side(cell, e).curve != none)
      return curves[side(cell, e).curve].curve;
    Curve       curve(segment(cell, e));
    const Shape own =
      dim == 3 ? shape(cell).seen_from(split(cell).edges[e]) : Shape();
    for (const Bulge &bulge : own.bulges)
      {
        curve.order = bulge.order;
        for (std::size_t i = 0; i < bulge.q.size(); ++i)
          curve.q[i] =
            (bulge.corners[0] == 1 && i % 2 == 1 ? -1 : 1) * bulge.q[i];
      }
    return curve;
  }

  Shape
  Mesh::shape(const std::size_t cell) const
  {
    if (cells[cell].shape != none)
      return shapes[cells[cell].shape];
    Shape result;
    for (unsigned int s = 0; s < n_sides(cell) && !curves.empty(); ++s)
      if (const Curve own = curve(cell, s); !own.is_straight())
        result.bulges.push_back(
          {{s, (s + 1) % n_sides(cell)},
           own.order,
           {own.q.begin(), own.q.begin() + own.order - 1}});
    return result;
  }

  Bending
  Mesh::bending(const std::size_t  cell,
                const Split       &split,
                const unsigned int piece) const
  {
    if (!is_curved(cell))
      return {};
    return {split, piece, polytope(cell, split).piece(piece), shape(cell)};
  }
} // namespace HctVem
