#include "method/flux_matrix.h"

namespace HctVem
{
  namespace
  {
    /// The shape functions at one reference point of each piece,
    /// [function][derivative, and last the value][piece].
    Batch
    sample(const Batch               &shapes,
           const std::vector<Matrix> &tables,
           const Index                q,
           const CellPoints          &points)
    {
      const Index dim = points.pieces.dim(), n = points.size(),
                  length = n * tables[0].cols();
      Batch samples(shapes.rows() / length * (dim + 1) * n, n_lanes);
      for (Index first = 0, row = 0; first < shapes.rows(); first += length)
        {
          const auto  shape = shapes.middleRows(first, length);
          VectorBatch derivatives;
          for (Index d = 0; d < dim; ++d)
            derivatives.push_back(apply_to_blocks(tables[d].row(q), shape));
          for (const Batch &derivative :
               points.pieces.gradient(std::move(derivatives), points.points))
            samples.middleRows(n * row++, n) = derivative;
          samples.middleRows(n * row++, n) =
            apply_to_blocks(tables[dim].row(q), shape);
        }
      return samples;
    }

    /// What multiplies the @p samples of a test function: F and c u, times the
    /// @p weights. It is [function][its component][the test function's
    /// component][derivative or value][piece].
    Batch
    respond(const Problem    &problem,
            const CellPoints &points,
            const Batch      &samples,
            const Batch      &weights)
    {
      const Equation &equation = *problem.equation;
      const Material  material = equation.material(points);
      const Batch     reaction = weights * problem.reaction.values(points);
      const Index     dim = points.pieces.dim(), n = points.size(),
                  m = equation.n_components;

      Batch responses(m * m * samples.rows(), n_lanes);
      for (Index first = 0, row = 0; first < samples.rows();
           first += (dim + 1) * n)
        for (Index a = 0; a < m; ++a)
          {
            ByComponent<VectorBatch> gradients(
              m, VectorBatch(dim, Batch::Zero(n, n_lanes)));
            for (Index d = 0; d < dim; ++d)
              gradients[a][d] = samples.middleRows(first + d * n, n);
            for (Index b = 0; b < m; ++b)
              {
                for (const Batch &flux : equation.flux(material, gradients, b))
                  responses.middleRows(n * row++, n) = weights * flux;
                responses.middleRows(n * row++, n) =
                  (a == b ? 1 : 0) * reaction *
                  samples.middleRows(first + dim * n, n);
              }
          }
      return responses;
    }
  } // namespace

  void
  form_flux_matrix(const Problem        &problem,
                   const CellBatch      &cells,
                   const Pieces         &pieces,
                   const PiecewiseBasis &polynomials,
                   const Batch          &shapes,
                   const Rule           &rule,
                   Batch                &matrix)
  {
    const Index size   = shapes.rows() / (pieces.size() * polynomials.size()),
                m      = problem.equation->n_components,
                length = (pieces.dim() + 1) * pieces.size();
    std::vector<Matrix> tables;
    for (unsigned int d = 0; d <= pieces.dim(); ++d)
      tables.push_back(
        (d < pieces.dim() ? polynomials.derivative(d) : polynomials)
          .values(rule.points));

    // [function][its component][the test function's component][test function]
    Batch sums = Batch::Zero(m * m * size * size, n_lanes);
    for (Index q = 0; q < rule.weights.size(); ++q)
      {
        const Matrix     point = barycentric(Points{rule.points[q]});
        const CellPoints points(cells, pieces, point);
        const Batch      samples = sample(shapes, tables, q, points),
                    responses =
                      respond(problem,
                              points,
                              samples,
                              pieces.times_measure(
                                Batch::Constant(
                                  pieces.size(), n_lanes, rule.weights[q]),
                                point));
        Kernels::add_product(as_matrix(responses, m * m * size, length),
                             as_matrix(samples, size, length),
                             false,
                             sums.data());
      }

    for (Index i = 0; i < m * size; ++i)
      for (Index j = 0; j <= i; ++j)
        matrix.row(packed(i, j)) = sums.row((i * m + j % m) * size + j / m);
  }
} // namespace HctVem
