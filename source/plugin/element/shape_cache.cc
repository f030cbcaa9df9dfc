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
     * Unless deal.II orients lines, the owner of a ghost cell may store a line
     * the other way round if this rank lacks one of the line's two cells. The
     * neighbours of an owned cell are never such cells.
     */
    void
    check_directions_are_known(
      const dealii::Triangulation<2>::cell_iterator &cell)
    {
      using dealii::parallel::DistributedTriangulationBase;
      if (!cell->is_active() || !cell->is_ghost() || !cell->at_boundary() ||
          dynamic_cast<const DistributedTriangulationBase<2> *>(
            &cell->get_triangulation()) == nullptr)
        return;
      for (const unsigned int face : cell->face_indices())
        for (const Neighbor &neighbor : neighbors_across(cell, face))
          if (neighbor.cell->is_locally_owned())
            return;
      AssertThrow(
        false,
        dealii::ExcMessage(
          "From degree 3 and with this deal.II, FE_HCTVirtual cannot be "
          "evaluated on the outer ghost "
          "cells of a fully distributed mesh. Evaluate on owned cells, and "
          "exchange the results."));
    }
  } // namespace

  ShapeCache::ShapeCache(const unsigned int        degree,
                         const dealii::UpdateFlags flags,
                         const dealii::Mapping<2> &mapping)
    : space(SimplexSpace::get(element_unknowns(degree)))
  {
    AssertThrow(mapping.is_compatible_with(dealii::ReferenceCells::Triangle),
                dealii::ExcMessage(
                  "FE_HCTVirtual is for triangles, but the mapping is for "
                  "quadrilaterals. Pass MappingFE<2>(FE_SimplexP<2>(1)), also "
                  "to functions that could do without a mapping."));
    AssertThrow((flags & dealii::update_3rd_derivatives) == 0,
                dealii::ExcMessage("FE_HCTVirtual has no third derivatives."));
    update_each = flags;
  }

  void
  ShapeCache::add_points(const dealii::Quadrature<2>     &quadrature,
                         const std::vector<unsigned int> &set_sizes)
  {
    if ((update_each & (update_values | update_gradients | update_hessians)) ==
        0)
      return;

    std::vector<PiecewiseBasis> bases{space->basis};
    if ((update_each & (update_gradients | update_hessians)) != 0)
      for (const unsigned int d : {0, 1})
        bases.push_back(bases[0].derivative(d));
    if ((update_each & update_hessians) != 0)
      for (const unsigned int c : {0, 1, 2})
        bases.push_back(bases[1 + c / 2].derivative((c + 1) / 2));

    unsigned int first = 0;
    for (const unsigned int n : set_sizes)
      {
        Points points;
        for (unsigned int q = first; q < first + n; ++q)
          points.push_back({quadrature.point(q)[0], quadrature.point(q)[1]});

        Matrix values(bases.size() * n, space->basis.size());
        for (std::size_t b = 0; b < bases.size(); ++b)
          values.middleRows(static_cast<Index>(b * n), n) =
            bases[b].values(points);
        tabulations[first] = space->tabulate(values);
        sizes[first]       = n;
        first += n;
      }
  }

  void
  ShapeCache::fill(const dealii::Mapping<2>                      &mapping,
                   const dealii::Triangulation<2>::cell_iterator &cell,
                   const unsigned int                             first,
                   const bool                                     is_in_system,
                   const MappingOutput &mapping_output,
                   ElementOutput       &output) const
  {
    const Simplex triangle = triangle_of(mapping, cell);

    if ((update_each & (update_values | update_gradients | update_hessians)) ==
        0)
      return;

    if (space->unknowns.degree() >= 3 && !deal_ii_orients_lines(is_in_system))
      check_directions_are_known(cell);

    // On a curved cell, the mapping bends the space of the straight one.
    const Matrix shapes = space->first_shape_values(
      space->corrections(AffineBatch::of(triangle).metric()),
      tabulations.at(first));
    const std::vector<Index> order =
      oriented(unknown_of_shape_function(space->unknowns),
               space->unknowns.degree(),
               cell,
               is_in_system);
    const unsigned int n = sizes.at(first);

    for (unsigned int i = 0; i < order.size(); ++i)
      {
        const double *shape = &shapes(order[i], 0);
        if ((update_each & update_values) != 0)
          std::copy_n(shape, n, &output.shape_values[i][0]);
        if ((update_each & (update_gradients | update_hessians)) == 0)
          continue;

        for (unsigned int q = 0; q < n; ++q)
          {
            // The gradients of the two reference coordinates.
            const dealii::Tensor<1, 2> &a =
                                         mapping_output.inverse_jacobians[q][0],
                                       &b =
                                         mapping_output.inverse_jacobians[q][1];
            const dealii::Tensor<1, 2> gradient =
              shape[n + q] * a + shape[2 * n + q] * b;
            if ((update_each & update_gradients) != 0)
              output.shape_gradients[i][q] = gradient;
            if ((update_each & update_hessians) != 0)
              output.shape_hessians[i][q] =
                shape[3 * n + q] * outer_product(a, a) +
                shape[4 * n + q] * (outer_product(a, b) + outer_product(b, a)) +
                shape[5 * n + q] * outer_product(b, b) -
                gradient * mapping_output.jacobian_pushed_forward_grads[q];
          }
      }
  }
} // namespace HctVem
