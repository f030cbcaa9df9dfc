#pragma once

#include "method/sampler.h"

namespace HctVem
{
  /// The scalar shape functions of some cells, and after them the function
  /// 1. They are sampled on one piece at a time, since a polyhedron has many.
  class ShapeSamples
  {
  public:
    /// @p shapes is [function][piece][polynomial].
    ShapeSamples(const Batch   &shapes,
                 const Pieces  &pieces,
                 const Sampler &sampler)
      : n_points(sampler.points.rows())
      , n_shapes(shapes.rows() / pieces.size() / sampler.of_values.cols())
      , shapes(shapes)
      , pieces(pieces)
      , sampler(sampler)
      , inverse(pieces.reference_gradients(sampler.points))
    {
      const unsigned int dim = pieces.dim();
      for (unsigned int a = 0; a <= dim; ++a)
        slots[a].setConstant(
          (n_shapes + 1) * n_points, n_lanes, a == dim ? 1 : 0);
    }

    void
    move_to(const Index piece, const bool with_values)
    {
      first                   = piece * n_points;
      const unsigned int dim  = pieces.dim();
      const Index        size = sampler.of_values.cols();
      for (unsigned int a = 0; a < dim + (with_values ? 1 : 0); ++a)
        for (Index f = 0; f < n_shapes; ++f)
          Kernels::apply(
            (a < dim ? sampler.of_derivatives[a] : sampler.of_values).data(),
            n_points,
            size,
            size,
            shapes.row((f * pieces.size() + piece) * size).data(),
            slots[a].row(f * n_points).data());

      with_dimension(dim, [&](const auto n) {
        for (Index q = 0; q < n_points; ++q)
          for (Index i = q; i < n_shapes * n_points; i += n_points)
            {
              std::array<Lanes, n> gradient;
              for (int d = 0; d < n; ++d)
                {
                  gradient[d] = slots[0].row(i) * inverse[0][d].row(first + q);
                  for (int a = 1; a < n; ++a)
                    gradient[d] +=
                      slots[a].row(i) * inverse[a][d].row(first + q);
                }
              for (int d = 0; d < n; ++d)
                slots[d].row(i) = gradient[d];
            }
      });
    }

    /// The derivatives in a direction, [function][point]. The direction `dim`
    /// stands for the values.
    LaneMatrix
    operator[](const Index direction) const
    {
      return as_matrix(slots[direction], n_shapes + 1, n_points);
    }

    /// The same as a Batch.
    const Batch &
    of_all(const Index direction) const
    {
      return slots[direction];
    }

    /// The present piece's part of @p n fields, [field][point].
    LaneMatrix
    on_piece(const Batch &fields, const Index n = 1) const
    {
      return {fields.row(first).data(), n, n_points, fields.rows() / n, 1};
    }

    /// Those of a direction, times a @p given factor and any @p weights.
    /// The result lasts until the next call.
    LaneMatrix
    functions(const Index  direction,
              const Batch &given,
              const Batch *weights = nullptr)
    {
      factor = given.middleRows(first, n_points);
      if (weights != nullptr)
        factor *= weights->middleRows(first, n_points);

      const Batch &trial = slots[direction];
      weighted.resize(trial.rows(), n_lanes);
      for (Index i = 0; i < trial.rows(); i += n_points)
        weighted.middleRows(i, n_points) =
          trial.middleRows(i, n_points) * factor;
      return as_matrix(weighted, n_shapes + 1, n_points);
    }

    const Index n_points;
    const Index n_shapes;

  private:
    const Batch   &shapes;
    const Pieces  &pieces;
    const Sampler &sampler;

    const std::array<VectorBatch, 3> inverse;

    /// The present piece's first point.
    Index                first = 0;
    std::array<Batch, 4> slots;
    Batch                factor;
    Batch                weighted;
  };

} // namespace HctVem
