#include "output/mesh_listing.h"

#include "mesh/raw_mesh.h"
#include "mesh/solid/to_mesh.h"

namespace HctVem
{
  namespace
  {
    /// Gmsh's numbers are positive. A group with another gets a free one, and
    /// its old number as its name.
    std::vector<Group>
    renumbered(std::vector<Group> groups)
    {
      int free = 1;
      for (Group &group : groups)
        if (group.number <= 0)
          {
            while (std::any_of(
              groups.begin(), groups.end(), [&](const Group &other) {
                return other.number == free;
              }))
              ++free;
            group = {free, group.title()};
          }
      return groups;
    }
  } // namespace

  MeshListing::MeshListing(const Mesh &mesh)
    : mesh(mesh)
    , nodes(mesh.vertices)
  {
    groups[0]            = renumbered(mesh.points.groups.groups);
    groups[1]            = renumbered(mesh.lines.groups.groups);
    groups[mesh.dim - 1] = renumbered(mesh.boundaries.groups);
    groups[mesh.dim]     = renumbered(mesh.regions.groups);

    for (const unsigned int dimension : {0, 1})
      {
        const PointGroups &own = dimension == 0 ? mesh.points : mesh.lines;
        for (std::size_t i = 0; i < own.labels.size(); ++i)
          {
            Element element{dimension, {}};
            for (unsigned int end = 0; end <= dimension; ++end)
              element.nodes.push_back(
                add_node(own.positions[i * (dimension + 1) + end]));
            add(element, own.groups, own.labels[i]);
          }
      }

    std::set<std::pair<Entity, unsigned int>> seen;
    for (unsigned int c = 0; c < mesh.cells.size() && mesh.dim == 3; ++c)
      for (unsigned int e = 0; e < 6 && mesh.is_curved(c); ++e)
        if (seen.emplace(edge_entity, mesh.edge(c, e)).second)
          add(line(c, e), {}, none);
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      for (unsigned int s = 0; s < mesh.n_sides(c); ++s)
        if (const Side &side = mesh.side(c, s);
            (side.label != none || mesh.is_curved(c)) &&
            seen.emplace(mesh.face_kind(c, s), side.face).second)
          add(mesh.dim == 2 ? line(c, s) : surface(c, s),
              mesh.boundaries,
              side.label);
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      add(whole(c), mesh.regions, mesh.cells[c].region);
  }

  unsigned int
  MeshListing::add_node(const Position position)
  {
    nodes.push_back(position);
    return nodes.size() - 1;
  }

  void
  MeshListing::add(Element            element,
                   const Labels      &labels,
                   const unsigned int label)
  {
    if (label != none)
      {
        element.label = label;
        for (const unsigned int g : labels.sets[label])
          {
            element.group = groups[element.dimension][g].number;
            elements.push_back(element);
          }
      }
    if (element.group == 0 &&
        (element.dimension == mesh.dim || element.order > 1))
      elements.push_back(element);
  }

  MeshListing::Element
  MeshListing::line(const unsigned int cell, const unsigned int e)
  {
    const auto [from, to] = mesh.split(cell).edges[e];
    const Curve curve     = mesh.curve(cell, e);
    Element     element{
      1, {mesh.corner(cell, from), mesh.corner(cell, to)}, curve.order};
    for (unsigned int i = 1; i < curve.order; ++i)
      element.nodes.push_back(add_node(curve.at(1. * i / curve.order)));
    return element;
  }

  MeshListing::Element
  MeshListing::surface(const unsigned int cell, const unsigned int s)
  {
    const Face face = mesh.face(cell, s);
    const Loop loop = outward_loop(mesh, cell, s);
    Element    element{2, {loop.begin(), loop.end()}};
    for (const Bulge &bulge : face.shape.bulges)
      if (bulge.corners.size() == 3)
        element.order = bulge.order;
    if (element.order == 1)
      return element;

    // A curved face has its corners ascending.
    std::sort(element.nodes.begin(), element.nodes.end());
    const unsigned int order = element.order;
    for (unsigned int side = 0; side < 3; ++side)
      for (unsigned int i = 1; i < order; ++i)
        element.nodes.push_back(add_node(
          face.at(0, reference_simplex(2).side(side).at(1. * i / order))));
    element.nodes.resize(n_polynomials(2, order));
    for (const Weights &weights : Bulge::nodes(3, order))
      element.nodes[3 * order + ring_place(weights, order)] =
        add_node(face.at(0, {weights[1], weights[2]}));
    return element;
  }

  MeshListing::Element
  MeshListing::whole(const unsigned int cell) const
  {
    Element element{mesh.dim, {}, 1, mesh.cells[cell].origin};
    if (mesh.dim == 2 || mesh.split(cell).is_simplex())
      {
        for (unsigned int c = 0; c < mesh.n_corners(cell); ++c)
          element.nodes.push_back(mesh.corner(cell, c));
        if (mesh.dim == 3 && mesh.polytope(cell).piece(0).signed_measure() < 0)
          std::swap(element.nodes[0], element.nodes[1]);
        return element;
      }

    element.nodes.push_back(mesh.n_sides(cell));
    for (unsigned int s = 0; s < mesh.n_sides(cell); ++s)
      {
        const Loop loop = outward_loop(mesh, cell, s);
        element.nodes.push_back(loop.size());
        element.nodes.insert(element.nodes.end(), loop.begin(), loop.end());
      }
    return element;
  }
} // namespace HctVem
