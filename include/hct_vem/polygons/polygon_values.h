#pragma once

#include <deal.II/base/quadrature.h>
#include <deal.II/base/std_cxx20/iota_view.h>

#include <hct_vem/polygons/polygon_dof_handler.h>

namespace HctVem
{
  /**
   * What PolygonValues and PolygonFaceValues share. They work like
   * `dealii::FEValues`, but the numbers of unknowns and of points change with
   * the cell. Each thread needs its own copy.
   */
  class PolygonValuesBase
  {
  public:
    /// A range of numbers, for loops.
    using Indices =
      dealii::std_cxx20::ranges::iota_view<unsigned int, unsigned int>;

    /// Of the present cell, for all components.
    unsigned int
    n_dofs_per_cell() const
    {
      return indices.size();
    }

    /// The numbers of the cell's shape functions, from 0.
    Indices
    dof_indices() const
    {
      return Indices(0, n_dofs_per_cell());
    }

    /// The numbers of the present quadrature points, from 0.
    Indices
    quadrature_point_indices() const
    {
      return Indices(0, points.size());
    }

    /// The mesh's numbers of the cell's unknowns.
    const std::vector<dealii::types::global_dof_index> &
    get_dof_indices() const
    {
      return indices;
    }

    /// The one component in which shape function @p i is not zero.
    unsigned int
    component(const unsigned int i) const
    {
      return i % dof_handler.n_components();
    }

    /// Shape function @p i at point @p q, in its own component.
    double
    shape_value(const unsigned int i, const unsigned int q) const
    {
      return values[entry(i, q)];
    }

    /// The gradient of the same.
    const dealii::Tensor<1, 2> &
    shape_grad(const unsigned int i, const unsigned int q) const
    {
      return gradients[entry(i, q)];
    }

    /// The place of point @p q in the mesh.
    const dealii::Point<2> &
    quadrature_point(const unsigned int q) const
    {
      AssertIndexRange(q, points.size());
      return points[q];
    }

    /// The area or length that point @p q stands for.
    double
    JxW(const unsigned int q) const
    {
      AssertIndexRange(q, weights.size());
      return weights[q];
    }

    /// One component of the function with the unknowns @p u, at point @p q.
    template <typename VectorType>
    double
    function_value(const VectorType  &u,
                   const unsigned int q,
                   const unsigned int c = 0) const
    {
      return combine(values, u, q, c);
    }

    /// The gradient of function_value().
    template <typename VectorType>
    dealii::Tensor<1, 2>
    function_gradient(const VectorType  &u,
                      const unsigned int q,
                      const unsigned int c = 0) const
    {
      return combine(gradients, u, q, c);
    }

  protected:
    /// Each of the @p rules is on the reference triangle.
    PolygonValuesBase(const PolygonDoFHandler                  &dof_handler,
                      const std::vector<dealii::Quadrature<2>> &rules);

    /// With no face, use the first rule on all pieces. Otherwise use that of a
    /// piece's side, on the piece that has the face.
    void
    evaluate(const PolygonMesh::Cell &cell,
             unsigned int face = dealii::numbers::invalid_unsigned_int);

  private:
    std::size_t
    entry(const unsigned int i, const unsigned int q) const
    {
      AssertIndexRange(i, indices.size());
      AssertIndexRange(q, points.size());
      return i / dof_handler.n_components() * points.size() + q;
    }

    template <typename Value, typename VectorType>
    Value
    combine(const std::vector<Value> &table,
            const VectorType         &u,
            const unsigned int        q,
            const unsigned int        c) const
    {
      AssertThrow(u.size() == dof_handler.n_dofs(),
                  dealii::ExcDimensionMismatch(u.size(), dof_handler.n_dofs()));
      AssertThrow(c < dof_handler.n_components(),
                  dealii::ExcIndexRange(c, 0, dof_handler.n_components()));
      Value sum{};
      for (unsigned int i = c; i < indices.size();
           i += dof_handler.n_components())
        sum += static_cast<double>(u(indices[i])) * table[entry(i, q)];
      return sum;
    }

    struct Tables;

    PolygonDoFHandler             dof_handler;
    std::shared_ptr<const Tables> tables;

    std::vector<dealii::types::global_dof_index> indices;
    std::vector<dealii::Point<2>>                points;
    std::vector<double>                          weights;

    /// [scalar shape function][point]
    std::vector<double>               values;
    std::vector<dealii::Tensor<1, 2>> gradients;
  };

  /// The shape functions at the quadrature points of a cell.
  class PolygonValues : public PolygonValuesBase
  {
  public:
    /// As with QHCT, the rule is exact to the degree 2 @p n_points_1d - 1 on
    /// each of the cell's pieces.
    PolygonValues(const PolygonDoFHandler &dof_handler,
                  unsigned int             n_points_1d);

    /// Any rule on deal.II's reference triangle, for each piece in turn.
    PolygonValues(const PolygonDoFHandler     &dof_handler,
                  const dealii::Quadrature<2> &rule);

    /// Evaluate on @p cell.
    void
    reinit(const PolygonMesh::Cell &cell)
    {
      evaluate(cell);
    }
  };

  /// A cell's shape functions at the quadrature points of one of its faces.
  class PolygonFaceValues : public PolygonValuesBase
  {
  public:
    /// The @p rule is on the unit interval, as `QGauss<1>` is.
    PolygonFaceValues(const PolygonDoFHandler     &dof_handler,
                      const dealii::Quadrature<1> &rule);

    /// Evaluate on one face of @p cell.
    void
    reinit(const PolygonMesh::Cell &cell, unsigned int face);

    /// It points out of the cell.
    const dealii::Tensor<1, 2> &
    normal_vector(unsigned int) const
    {
      return normal;
    }

  private:
    dealii::Tensor<1, 2> normal;
  };
} // namespace HctVem
