#include <hct_vem/polygons/polygon_dof_handler.h>

#include "base/error.h"
#include "mesh/mesh.h"
#include "space/unknowns.h"

namespace HctVem
{
  PolygonDoFHandler::PolygonDoFHandler(PolygonMesh        polygon_mesh,
                                       const unsigned int degree,
                                       const unsigned int n_components)
    : mesh(std::move(polygon_mesh))
    , k(degree)
    , components(n_components)
  {
    if (degree < 1 || degree > max_degree || n_components < 1)
      refuse("PolygonDoFHandler needs a degree from 1 to ",
             max_degree,
             " and a component at least.");
    if (mesh.cells()[0].mesh->size().n_unknowns(k) * components >=
        static_cast<double>(dealii::numbers::invalid_dof_index))
      refuse("there are more unknowns than deal.II's indices can count.");
  }

  dealii::types::global_dof_index
  PolygonDoFHandler::n_dofs() const
  {
    const Mesh &cells = *mesh.cells()[0].mesh;
    return components * (cells.vertices.size() +
                         std::size_t(k - 1) * cells.counts[edge_entity] +
                         std::size_t(k) * (k - 1) / 2 * cells.cells.size());
  }

  void
  PolygonDoFHandler::get_dof_indices(
    const PolygonMesh::Cell                      &cell,
    std::vector<dealii::types::global_dof_index> &indices) const
  {
    if (cell.mesh != mesh.cells()[0].mesh)
      refuse("this cell is not of the PolygonDoFHandler's mesh.");

    indices.clear();
    const auto add = [&](const std::size_t node) {
      for (unsigned int c = 0; c < components; ++c)
        indices.push_back(node * components + c);
    };

    // The mesh counts all vertices, then the edges' nodes, then the interiors.
    const std::size_t per_edge = k - 1, per_cell = k * per_edge / 2,
                      first_edge = cell.mesh->vertices.size(),
                      first_cell =
                        first_edge + per_edge * cell.mesh->counts[edge_entity];
    const Sides sides = cell.mesh->sides_of(cell.number);
    for (std::size_t i = 0; i < per_cell; ++i)
      add(first_cell + per_cell * cell.number + i);
    for (const Side &side : sides)
      add(side.vertex);
    for (const Side &side : sides)
      for (std::size_t i = 0; i < per_edge; ++i)
        add(first_edge + per_edge * side.face +
            (side.is_reversed ? per_edge - 1 - i : i));
  }

  dealii::DynamicSparsityPattern
  PolygonDoFHandler::make_sparsity_pattern(
    const dealii::AffineConstraints<double> &constraints) const
  {
    dealii::DynamicSparsityPattern               pattern(n_dofs());
    std::vector<dealii::types::global_dof_index> indices;
    for (const PolygonMesh::Cell &cell : mesh.cells())
      {
        get_dof_indices(cell, indices);
        constraints.add_entries_local_to_global(indices, pattern);
      }
    return pattern;
  }

  void
  PolygonDoFHandler::interpolate_boundary_values(
    const std::string                 &group,
    const dealii::Function<2>         &function,
    dealii::AffineConstraints<double> &constraints,
    const dealii::ComponentMask       &mask) const
  {
    if (function.n_components != components ||
        !mask.represents_n_components(components))
      refuse("the boundary values and their mask must have ",
             components,
             " components.");

    const Unknowns                               unknowns{lobatto_nodes(k)};
    std::vector<dealii::types::global_dof_index> indices;
    const auto constrain = [&](const Index unknown, const Position p) {
      for (unsigned int c = 0; c < components; ++c)
        if (const auto i = indices[unknown * components + c];
            mask[c] && constraints.can_store_line(i) &&
            !constraints.is_constrained(i))
          {
            constraints.add_line(i);
            constraints.set_inhomogeneity(i, function.value({p.x, p.y}, c));
          }
    };

    for (const PolygonMesh::Cell &cell : mesh.cells())
      for (unsigned int face = 0; face < cell.n_vertices(); ++face)
        if (cell.at_boundary(face, group))
          {
            get_dof_indices(cell, indices);
            for (unsigned int node = 0; node <= k; ++node)
              constrain(unknowns.on_side(face, node, cell.n_vertices()),
                        cell.mesh->segment(cell.number, face)
                          .at(unknowns.edge_nodes[node]));
          }
  }
} // namespace HctVem
