#include "system/condensed_matrix.h"

#include <atomic>

namespace HctVem
{
  namespace
  {
    /// Gauss-Jordan on each cell's matrix of @p n rows, without pivoting.
    Batch
    inverse_of(Batch a, const Index n)
    {
      for (Index p = 0; p < n; ++p)
        {
          const Lanes scale = a.row(p * n + p).inverse();
          a.row(p * n + p)  = 1;
          a.middleRows(p * n, n).rowwise() *= scale;
          for (Index i = 0; i < n; ++i)
            if (i != p)
              {
                const Lanes factor = a.row(i * n + p);
                a.row(i * n + p)   = 0;
                a.middleRows(i * n, n) -=
                  a.middleRows(p * n, n).rowwise() * factor;
              }
        }
      return a;
    }
  } // namespace

  CondensedMatrix::CondensedMatrix(const DiscreteProblem &discrete,
                                   const WholeVectors    &vectors,
                                   const Constraints     &constraints,
                                   const bool             is_symmetric)
    : discrete(discrete)
    , vectors(vectors)
    , batches(discrete.layout->batches)
    , constraints(constraints)
    , matrix(discrete.skeleton, is_symmetric)
    , factors(discrete.mesh, [&](const Split &split) {
      const Index n = discrete.n_unknowns(split), m = discrete.n_interior;
      return m * (is_symmetric ? n : 2 * n - m);
    })
  {
    if (discrete.method.unknowns.degree() > 1)
      coarse.emplace(discrete.skeleton, discrete.method.unknowns, is_symmetric);
  }

  CellMatrix
  CondensedMatrix::condense(const CellBatch &cells, const CellMatrix &whole)
  {
    const Index m = discrete.n_interior, n = whole.size - m;
    CellMatrix  rest(n, whole.is_symmetric);
    if (m > 0)
      {
        const Batch inverse = inverse_of(whole.block(0, 0, m, m), m),
                    b       = whole.block(0, m, m, n),
                    left    = product(as_matrix(whole.block(m, 0, n, m), n, m),
                                   as_matrix(inverse, m, m).transposed());
        Kernels::add_product(as_matrix(left, n, m),
                             as_matrix(b, m, n).transposed(),
                             whole.is_symmetric,
                             rest.entries.data());
        factors[cells].topRows(m * m)           = inverse;
        factors[cells].middleRows(m * m, n * m) = left;
        if (!whole.is_symmetric)
          factors[cells].bottomRows(n * m) =
            product(as_matrix(b, m, n).transposed(), as_matrix(inverse, m, m));
      }
    rest.for_each_entry([&](const Index i, const Index j, auto entry) {
      entry = whole.entries.row(whole.place(m + i, m + j)) - entry;
    });
    if (!std::isfinite(rest.entries.sum()))
      fail("The matrix of the cell near ",
           cells.mesh.place_of(cells.number(0)),
           " is singular, or overflows.");
    return rest;
  }

  LaneMatrix
  CondensedMatrix::factor(const std::size_t batch, const Factor which) const
  {
    const Index m = discrete.n_interior, n = batches.size(batch),
                first  = which == Factor::inverse                     ? 0 :
                         which == Factor::left || matrix.is_symmetric ? m :
                                                                        m + n,
                n_rows = which == Factor::inverse ? m : n;
    return as_matrix(
      factors[batch].middleRows(first * m, n_rows * m), n_rows, m);
  }

  Batch
  CondensedMatrix::condensed_load(const std::size_t batch,
                                  const BatchView  &interior) const
  {
    return product(as_matrix(interior, 1, interior.rows()),
                   factor(batch, Factor::left));
  }

  void
  CondensedMatrix::assemble(const Cells &matrices, const SolverOptions &options)
  {
    solver.reset();
    matrix.set_zero();
    if (coarse)
      coarse->matrix.set_zero();

    std::atomic<bool> found_negative = false;
    DistributedVector row_sums       = discrete.skeleton.make_vector();
    discrete.layout->topology.for_each_batch_exclusively(
      [&](const CellBatch &cells) {
        const Transport::Derivative own = matrices(cells);
        if (own.may_be_indefinite)
          found_negative = true;
        const CellMatrix rest = condense(cells, own.matrix);
        matrix.add(cells, rest.entries, 0);
        if (coarse)
          coarse->add(cells, rest.entries, 0);

        const Index m = discrete.n_interior;
        batches.scatter(
          cells.index,
          own.constant_response.bottomRows(rest.size) -
            condensed_load(cells.index, own.constant_response.topRows(m)),
          {&row_sums, 1});
      });
    std::copy_n(
      row_sums.begin(), discrete.skeleton.n_local(), matrix.row_sums.data());
    may_be_indefinite = discrete.mesh.communicator.any(found_negative);
    solver.emplace(matrix,
                   coarse ? &*coarse : nullptr,
                   constraints,
                   may_be_indefinite,
                   0,
                   options);
    solver->keep_solutions();
  }

  SolverReport
  CondensedMatrix::solve(WholeVector       &x,
                         const WholeVector &load,
                         const double       tolerance)
  {
    const Index       m         = discrete.n_interior;
    DistributedVector condensed = vectors.on_skeleton(load),
                      values    = vectors.on_skeleton(x);
    if (m > 0)
      discrete.layout->topology.for_each_index_exclusively(
        [&](const std::size_t batch) {
          batches.scatter(batch,
                          -condensed_load(batch, vectors.interior(load, batch)),
                          {&condensed, 1});
        });
    condensed.compress(dealii::VectorOperation::add);

    solver->set_tolerance(tolerance);
    const SolverReport report = solver->solve({&values, 1}, {&condensed, 1});

    std::copy(values.begin(), values.end(), x.data());
    values.update_ghost_values();
    parallel_for(m > 0 ? discrete.mesh.batches.size() : 0,
                 [&](const std::size_t batch) {
                   auto own = vectors.interior(x, batch);
                   own = product(as_matrix(vectors.interior(load, batch), 1, m),
                                 factor(batch, Factor::inverse)) -
                         product(as_matrix(batches.gather(batch, {&values, 1}),
                                           1,
                                           batches.size(batch)),
                                 factor(batch, Factor::right).transposed());
                   own.rightCols(n_lanes - batches.n_filled(batch)) = 0;
                 });
    return report;
  }
} // namespace HctVem
