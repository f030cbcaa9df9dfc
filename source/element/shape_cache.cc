#include "element/shape_cache.h"

#include <deal.II/base/quadrature.h>
#include <deal.II/distributed/fully_distributed_tria.h>

#include "element/cell_adapter.h"

namespace HctVem
{
  namespace
  {
    using dealii::update_gradients;
    using dealii::update_hessians;
    using dealii::update_values;

    void
    check_affine(const Triangle                                     &triangle,
                 const std::vector<dealii::DerivativeForm<1, 2, 2>> &jacobians)
    {
      const double tolerance =
        1e-9 * triangle.diameter() + 1e3 * triangle.resolution();
      for (const auto &jacobian : jacobians)
        for (unsigned int d = 0; d < 2; ++d)
          {
            const Position gap = triangle.corners[d + 1] - triangle.corners[0] -
                                 Position{jacobian[0][d], jacobian[1][d]};
            AssertThrow(
              dot(gap, gap) <= tolerance * tolerance,
              dealii::ExcMessage(
                "FE_HCTVirtual needs straight triangles, but the mapping is "
                "curved. Use MappingFE<2>(FE_SimplexP<2>(1))."));
          }
    }

    /// The owner of a ghost cell may store its outer lines the other way round.
    void
    check_directions_are_known(
      const dealii::Triangulation<2>::cell_iterator &cell)
    {
      using Distributed = dealii::parallel::fullydistributed::Triangulation<2>;
      AssertThrow(
        !cell->is_active() || !cell->is_ghost() || !cell->at_boundary() ||
          dynamic_cast<const Distributed *>(&cell->get_triangulation()) ==
            nullptr,
        dealii::ExcMessage(
          "From degree 3, FE_HCTVirtual cannot be evaluated on the outer ghost "
          "cells of a fully distributed mesh. Evaluate on owned cells, and "
          "exchange the results."));
    }
  } // namespace

  ShapeCache::ShapeCache(const unsigned int        degree,
                         const dealii::UpdateFlags flags,
                         const dealii::Mapping<2> &mapping)
    : space(LocalSpace::get(element_unknowns(degree)))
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
  ShapeCache::add_points(const dealii::Quadrature<2> &quadrature,
                         const unsigned int           first,
                         const unsigned int           n)
  {
    AssertThrow(n > 0,
                dealii::ExcMessage("FE_HCTVirtual was given a quadrature rule "
                                   "without points. Use QHCT<2>: "
                                   "QGaussSimplex ends at 4, and from degree 2 "
                                   "this element has no support points."));
    Points points;
    for (unsigned int q = first; q < first + n; ++q)
      points.push_back({quadrature.point(q)[0], quadrature.point(q)[1]});

    std::vector<PiecewiseBasis> bases{space->basis};
    if ((update_each & (update_gradients | update_hessians)) != 0)
      for (const unsigned int d : {0, 1})
        bases.push_back(bases[0].derivative(d));
    if ((update_each & update_hessians) != 0)
      for (const unsigned int c : {0, 1, 2})
        bases.push_back(bases[1 + c / 2].derivative((c + 1) / 2));

    Matrix values(bases.size() * n, space->basis.size());
    for (std::size_t b = 0; b < bases.size(); ++b)
      values.middleRows(static_cast<Index>(b * n), n) = bases[b].values(points);
    tabulations[first] = space->tabulate(values);
    sizes[first]       = n;
  }

  void
  ShapeCache::fill(const dealii::Mapping<2>                      &mapping,
                   const dealii::Triangulation<2>::cell_iterator &cell,
                   const unsigned int                             first,
                   const MappingOutput &mapping_output,
                   ElementOutput       &output) const
  {
    const Triangle triangle = triangle_of(mapping, cell);
    check_affine(triangle, mapping_output.jacobians);
    if ((update_each & (update_values | update_gradients | update_hessians)) ==
        0)
      return;

    if (space->unknowns.degree() >= 3)
      check_directions_are_known(cell);

    const AffineBatch map(triangle);
    const Matrix      shapes = space->first_shape_values(
      space->corrections(map.metric()), tabulations.at(first));
    const std::vector<Index> order =
      unknown_of_shape_function(space->unknowns, cell);
    const unsigned int n = sizes.at(first);

    // The gradients of the two reference coordinates.
    const dealii::Tensor<1, 2> a({map.inverse[0][0][0], map.inverse[0][1][0]});
    const dealii::Tensor<1, 2> b({map.inverse[1][0][0], map.inverse[1][1][0]});
    const dealii::Tensor<2, 2> aa = outer_product(a, a),
                               bb = outer_product(b, b),
                               ab = outer_product(a, b) + outer_product(b, a);

    for (unsigned int i = 0; i < order.size(); ++i)
      {
        const double *shape = &shapes(order[i], 0);
        if ((update_each & update_values) != 0)
          std::copy_n(shape, n, &output.shape_values[i][0]);
        if ((update_each & update_gradients) != 0)
          for (unsigned int q = 0; q < n; ++q)
            output.shape_gradients[i][q] =
              shape[n + q] * a + shape[2 * n + q] * b;
        if ((update_each & update_hessians) != 0)
          for (unsigned int q = 0; q < n; ++q)
            output.shape_hessians[i][q] = shape[3 * n + q] * aa +
                                          shape[4 * n + q] * ab +
                                          shape[5 * n + q] * bb;
      }
  }
} // namespace HctVem
