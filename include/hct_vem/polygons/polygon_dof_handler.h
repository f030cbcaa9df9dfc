#pragma once

#include <deal.II/base/function.h>
#include <deal.II/fe/component_mask.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>

#include <hct_vem/polygons/polygon_mesh.h>

namespace HctVem
{
  /**
   * The unknowns of the virtual element of degree k on a PolygonMesh, for one
   * or more components. Unknown i, of a cell or of the mesh, belongs to the
   * component `i % n_components()`.
   *
   * For each component, a cell with n vertices has in this order
   * - k (k - 1) / 2 coefficients of shape functions that vanish on its
   * boundary,
   * - the values at its n vertices,
   * - the values at the k - 1 inner Gauss-Lobatto points of each face.
   */
  class PolygonDoFHandler
  {
  public:
    /// The degree may be 1 to 10.
    PolygonDoFHandler(PolygonMesh  polygon_mesh,
                      unsigned int degree,
                      unsigned int n_components = 1);

    /// The mesh that was given.
    const PolygonMesh &
    get_mesh() const
    {
      return mesh;
    }

    /// The degree k.
    unsigned int
    degree() const
    {
      return k;
    }

    /// How many functions share the mesh.
    unsigned int
    n_components() const
    {
      return components;
    }

    /// The number of unknowns on the whole mesh, for all components.
    dealii::types::global_dof_index
    n_dofs() const;

    /// @p indices gets the size that the cell needs.
    void
    get_dof_indices(
      const PolygonMesh::Cell                      &cell,
      std::vector<dealii::types::global_dof_index> &indices) const;

    /// The pattern for `AffineConstraints::distribute_local_to_global()`.
    dealii::DynamicSparsityPattern
    make_sparsity_pattern(
      const dealii::AffineConstraints<double> &constraints) const;

    /// Constrain the unknowns on a group of the boundary, or on "all" of it, to
    /// the values of @p function. Earlier constraints stay.
    void
    interpolate_boundary_values(const std::string                 &group,
                                const dealii::Function<2>         &function,
                                dealii::AffineConstraints<double> &constraints,
                                const dealii::ComponentMask &mask = {}) const;

  private:
    PolygonMesh  mesh;
    unsigned int k;
    unsigned int components;
  };
} // namespace HctVem
