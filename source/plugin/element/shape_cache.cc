#include "plugin/element/shape_cache.h"

#include <deal.II/base/quadrature.h>
#include <deal.II/distributed/tria_base.h>

#include "plugin/element/cell_adapter.h"

namespace HctVem
{
  namespace
  {
    using dealii::update_gradients;
    using dealii::update_hessians;
    using dealii::update_values;

    /**
     * Unless deal.II orients them, the owner of a ghost cell may store a line
     * or face in another direction, if this rank lacks one of the cells around
     * it. The neighbours of an owned cell are never such ghosts. In the plane,
     * nor are those with a neighbour on each side.
     */
    template <int dim>
    void
    check_directions_are_known(const TriaCell<dim> &cell)
    {
      using dealii::parallel::DistributedTriangulationBase;
      if (!cell->is_active() || !cell->is_ghost() ||
          (dim == 2 && !cell->at_boundary()) ||
          dynamic_cast<const DistributedTriangulationBase<dim> *>(
            &cell->get_triangulation()) == nullptr)
        return;
      for (const unsigned int face : cell->face_indices())
        for (const auto &neighbor : neighbors_across<dim>(cell, face))
          if (neighbor.cell->is_locally_owned())
            return;
      AssertThrow(
        false,
        dealii::ExcMessage(
          "At this degree and with this deal.II, FE_HCTVirtual cannot be "
          "evaluated on the outer ghost "
          "cells of a fully distributed mesh. Evaluate on owned cells, and "
          "exchange the results."));
    }

    void
    check_for_hanging_nodes(const TriaCell<3> &cell)
    {
      if (cell->is_active() && cell->is_locally_owned())
        for (const unsigned int face : cell->face_indices())
          if (cell->face(face)->has_children() ||
              (!cell->at_boundary(face) &&
               cell->neighbor_level(face) < cell->level()))
            refuse_hanging_nodes_in_solid();
    }

    /// J^-T H J^-1, for the packed @p entries of H that lie a @p stride apart.
    template <int dim>
    dealii::Tensor<2, dim>
    hessian_from(const double                 *entries,
                 const unsigned int            stride,
                 const dealii::Tensor<2, dim> &inverse)
    {
      dealii::Tensor<2, dim> hessian;
      for (unsigned int a = 0; a < dim; ++a)
        for (unsigned int b = 0; b <= a; ++b)
          hessian[a][b] = hessian[b][a] = entries[packed(a, b) * stride];
      return transpose(inverse) * hessian * inverse;
    }
  } // namespace

  template <int dim>
  ShapeCache<dim>::ShapeCache(const unsigned int          degree,
                              const dealii::UpdateFlags   flags,
                              const dealii::Mapping<dim> &mapping)
    : space(SimplexSpace::get(element_unknowns(dim, degree)))
    , order(unknown_of_shape_function(space->unknowns))
  {
    AssertThrow(
      mapping.is_compatible_with(dealii::ReferenceCells::get_simplex<dim>()),
      dealii::ExcMessage(
        "FE_HCTVirtual is for triangles and tetrahedra, but the mapping is for "
        "quadrilaterals or hexahedra. Pass "
        "MappingFE<dim>(FE_SimplexP<dim>(1)), also "
        "to functions that could do without a mapping."));
    AssertThrow((flags & dealii::update_3rd_derivatives) == 0,
                dealii::ExcMessage("FE_HCTVirtual has no third derivatives."));
    this->update_each = flags;
  }

  template <int dim>
  void
  ShapeCache<dim>::add_points(const dealii::Quadrature<dim>   &quadrature,
                              const std::vector<unsigned int> &set_sizes)
  {
    if (!needs(update_values | update_gradients | update_hessians))
      return;

    std::vector<PiecewiseBasis> bases{space->basis};
    if (needs(update_gradients | update_hessians))
      for (unsigned int d = 0; d < dim; ++d)
        bases.push_back(bases[0].derivative(d));
    if (needs(update_hessians))
      for (unsigned int a = 0; a < dim; ++a)
        for (unsigned int b = 0; b <= a; ++b)
          bases.push_back(bases[1 + a].derivative(b));

    unsigned int first = 0;
    for (const unsigned int n : set_sizes)
      {
        Points points;
        for (unsigned int q = first; q < first + n; ++q)
          points.push_back(to_position(quadrature.point(q)));

        Matrix values(bases.size() * n, space->basis.size());
        for (std::size_t b = 0; b < bases.size(); ++b)
          values.middleRows(static_cast<Index>(b * n), n) =
            bases[b].values(points);
        tabulations[first] = space->tabulate(values);
        sizes[first]       = n;
        first += n;
      }
  }

  template <int dim>
  void
  ShapeCache<dim>::fill(const dealii::Mapping<dim> &mapping,
                        const TriaCell<dim>        &cell,
                        const unsigned int          first,
                        const bool                  is_in_system,
                        const MappingOutput        &mapping_output,
                        ElementOutput              &output) const
  {
    const Simplex simplex = simplex_of(mapping, cell);
    if constexpr (dim == 3)
      check_for_hanging_nodes(cell);

    if (!needs(update_values | update_gradients | update_hessians))
      return;

    if (!has_reference_order(dim, space->unknowns.degree(), is_in_system))
      check_directions_are_known<dim>(cell);

    // On a curved cell, the mapping bends the space of the straight one.
    const Matrix shapes = space->first_shape_values(
      space->corrections(AffineBatch::of(simplex).metric()),
      tabulations.at(first));
    const std::vector<unsigned int> numbers =
      reference_numbers<dim>(space->unknowns, cell, is_in_system);
    const unsigned int n = sizes.at(first);

    for (unsigned int i = 0; i < numbers.size(); ++i)
      {
        const double *shape = &shapes(order[numbers[i]], 0);
        if (needs(update_values))
          std::copy_n(shape, n, &output.shape_values[i][0]);
        if (!needs(update_gradients | update_hessians))
          continue;

        for (unsigned int q = 0; q < n; ++q)
          {
            // The gradients of the reference coordinates.
            const auto &inverse = mapping_output.inverse_jacobians[q];
            dealii::Tensor<1, dim> gradient;
            for (unsigned int a = 0; a < dim; ++a)
              gradient += shape[(1 + a) * n + q] * inverse[a];
            if (needs(update_gradients))
              output.shape_gradients[i][q] = gradient;
            if (needs(update_hessians))
              output.shape_hessians[i][q] =
                hessian_from<dim>(shape + (1 + dim) * n + q, n, inverse) -
                gradient * mapping_output.jacobian_pushed_forward_grads[q];
          }
      }
  }

  template class ShapeCache<2>;
  template class ShapeCache<3>;
} // namespace HctVem
