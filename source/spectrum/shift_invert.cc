#include "spectrum/shift_invert.h"

#include <cfloat>

namespace HctVem
{
  namespace
  {
    /// The transposed Cholesky factor R^T of each packed matrix, packed.
    Batch
    cholesky_factor(Batch matrix, const Index size)
    {
      Kernels::condense(matrix.data(), size, size);
      for (Index j = 0; j < size; ++j)
        {
          const Lanes root         = matrix.row(packed(j, j)).max(0).sqrt();
          matrix.row(packed(j, j)) = root;
          for (Index i = j + 1; i < size; ++i)
            matrix.row(packed(i, j)) *= root;
        }
      return matrix;
    }

    /// The rank's own entries.
    Columns
    to_columns(const std::vector<DistributedVector> &vectors)
    {
      Columns columns(vectors[0].locally_owned_size(), vectors.size());
      for (Index c = 0; c < columns.cols(); ++c)
        std::copy(vectors[c].begin(), vectors[c].end(), columns.col(c).data());
      return columns;
    }
  } // namespace

  ShiftInvert::ShiftInvert(const LocalMesh &mesh,
                           const Problem   &problem,
                           const Method    &method,
                           const Method    &mass,
                           const double     shift)
    : shift(shift)
    , system(mesh, problem, method)
    , n_interior(system.n_interior)
    , skeleton_blocks(mesh,
                      [&](const Split &split) {
                        return system.n_unknowns(split) *
                               (system.n_unknowns(split) - n_interior);
                      })
    , interior_blocks(mesh,
                      [&](const Split &) { return n_interior * n_interior; })
    , couplings(mesh, [&](const Split &split) {
      return system.n_unknowns(split) * n_interior;
    })
  {
    for (std::size_t batch = 0; batch < mesh.batches.size(); ++batch)
      starts.push_back(starts.back() +
                       n_lanes * system.n_unknowns(mesh.batch(batch)));
    system.assemble([&](const CellBatch &cells, CellSystem &equations) {
      transform(cells, equations, mass);
    });
  }

  void
  ShiftInvert::transform(const CellBatch &cells,
                         CellSystem      &equations,
                         const Method    &mass)
  {
    const Index n = equations.size, m = n_interior, n_boundary = n - m;
    Batch       masses = mass_system(mass, system.problem, cells).entries;
    equations.entries -= shift * masses;

    // The rows of R are n further loads, and are condensed like any other.
    // Spare lanes and the empty rows of smaller cells get none.
    Batch is_empty(n, n_lanes);
    for (Index i = 0; i < n; ++i)
      {
        is_empty.row(i) = (masses.row(packed(i, i)) == 0).cast<double>();
        masses.row(packed(i, i)) += is_empty.row(i);
      }
    Batch factor = cholesky_factor(masses.topRows(packed(n)), n);
    for (Index i = 0; i < n; ++i)
      factor.row(packed(i, i)) -= is_empty.row(i);
    factor.rightCols(n_lanes - cells.n_filled) = 0;
    Batch bordered              = Batch::Zero(packed(2 * n), n_lanes);
    bordered.topRows(packed(n)) = equations.entries.topRows(packed(n));
    for (Index i = 0; i < n; ++i)
      for (Index j = i; j < n; ++j)
        bordered.row(packed(n + i, j)) = factor.row(packed(j, i));
    couplings[cells] = condense(bordered, 2 * n, m).topRows(n * m);

    for (Index i = 0; i < n; ++i)
      skeleton_blocks[cells].middleRows(i * n_boundary, n_boundary) =
        bordered.middleRows(packed(n + i, m), n_boundary);
    for (Index i = 0; i < m; ++i)
      {
        for (Index j = 0; j < m; ++j)
          interior_blocks[cells].row(i * m + j) =
            -bordered.row(packed(n + std::max(i, j), n + std::min(i, j)));
        if ((bordered.row(packed(i, i)).head(cells.n_filled) <= 0).any())
          has_indefinite_cell = true;
      }
    if (!factor.allFinite())
      fail("The mass matrix of a cell near ",
           cells.mesh.place_of(cells.number(0)),
           " is singular to working precision. Lower the degree, or remove the "
           "tiniest edges.");
  }

  bool
  ShiftInvert::prepare(const SolverOptions &options)
  {
    if (system.mesh.communicator.any(has_indefinite_cell))
      return false;
    solver = system.linear_solver(options);
    return solver->is_positive_definite();
  }

  SymmetricOperator
  ShiftInvert::as_operator()
  {
    return {[this](const Eigen::Ref<Columns> &y, const ColumnsView &x) {
              vmult(y, x);
            },
            starts.back(),
            system.mesh.communicator};
  }

  double
  ShiftInvert::n_free_unknowns() const
  {
    return system.skeleton.partitioner->size() +
           system.mesh.whole_size.cells * n_interior -
           system.mesh.communicator.sum(system.constraints.n_held());
  }

  Batch
  ShiftInvert::on_cells(const CellBatch   &cells,
                        const ColumnsView &x,
                        const Index        n) const
  {
    Batch entries(x.cols() * n, n_lanes);
    for (Index c = 0; c < x.cols(); ++c)
      entries.middleRows(c * n, n) =
        Batch::Map(x.col(c).data() + starts[cells.index], n, n_lanes);
    return entries;
  }

  void
  ShiftInvert::vmult(Eigen::Ref<Columns> y, const ColumnsView &x)
  {
    const Index n_columns = x.cols(), m = n_interior;
    const auto  w_transposed = [&](const CellBatch &cells) {
      const Index n = system.n_unknowns(cells);
      return as_matrix(skeleton_blocks[cells], n, n - m);
    };

    loads.assign(n_columns, system.skeleton.make_vector());
    values.resize(n_columns);
    for (DistributedVector &vector : values)
      vector.reinit(loads[0]);
    system.layout->topology.for_each_batch_exclusively(
      [&](const CellBatch &cells) {
        const LaneMatrix w = w_transposed(cells).transposed();
        system.layout->batches.scatter(
          cells.index,
          product(
            as_matrix(on_cells(cells, x, w.columns), n_columns, w.columns), w),
          loads);
      });
    for (DistributedVector &load : loads)
      load.compress(dealii::VectorOperation::add);

    const SolverReport latest = solver->solve(values, loads);
    report = {latest.is_direct, report.iterations + latest.iterations};

    for (const DistributedVector &vector : values)
      vector.update_ghost_values();
    system.mesh.for_each_batch([&](const CellBatch &cells) {
      const LaneMatrix w = w_transposed(cells);
      const Batch      from_skeleton =
                    product(as_matrix(system.layout->batches.gather(cells.index,
                                                                    values),
                                      n_columns,
                                      w.columns),
                            w),
                  from_interior =
                    product(as_matrix(on_cells(cells, x, m), n_columns, m),
                            as_matrix(interior_blocks[cells], m, m));
      for (Index c = 0; c < n_columns; ++c)
        {
          auto own =
            Batch::Map(y.col(c).data() + starts[cells.index], w.rows, n_lanes);
          own = from_skeleton.middleRows(c * w.rows, w.rows);
          own.topRows(m) += from_interior.middleRows(c * m, m);
        }
    });
    for (const DistributedVector &vector : values)
      vector.zero_out_ghost_values();
  }

  Modes
  ShiftInvert::modes(const Columns &x)
  {
    const Communicator &communicator = system.mesh.communicator;

    // With the solutions u, the masses are y^T y for y = R u = T x, and the
    // shifted energies are x^T y + u^T (S u - W x). The last term is what the
    // solver and the rounding of S have left. With it, each value is the
    // Rayleigh quotient of a true function, and so an upper bound.
    Columns y(x.rows(), x.cols());
    vmult(y, x);
    DistributedVector vector = system.skeleton.make_vector();
    for (std::size_t c = 0; c < values.size(); ++c)
      {
        system.matrix.vmult(vector, values[c]);
        loads[c].sadd(-1, 1, vector);
      }
    const Columns    u = to_columns(values);
    const Eigenpairs ritz =
      small_eigenpairs(communicator,
                       inner_products(x, y, communicator) +
                         inner_products(u, to_columns(loads), communicator),
                       inner_products(y, y, communicator));

    DistributedVector diagonal = system.skeleton.make_vector();
    system.matrix.for_each_entry(
      [&](const unsigned int i, const unsigned int j, const double value) {
        diagonal.local_element(i) += i == j ? value : 0;
      });
    diagonal.compress(dealii::VectorOperation::add);

    Modes result;
    for (Index i = 0; i < x.cols(); ++i)
      {
        const auto weights = ritz.vectors.col(i);
        auto       trace   = Eigen::VectorXd::Map(vector.begin(), u.rows());
        trace              = combinations(u, weights);
        result.rounding    = std::max(
          result.rounding,
          DBL_EPSILON * communicator.sum(trace.cwiseAbs2().dot(
                          Eigen::VectorXd::Map(diagonal.begin(), u.rows()))));

        // A u - lambda M u is R^T times this load's distance from
        // (lambda - shift) R u.
        const Eigen::VectorXd load = combinations(x, weights);
        result.residuals.push_back(std::sqrt(communicator.sum(
          (load / ritz.values[i] - combinations(y, weights)).squaredNorm())));

        // The largest value on the skeleton is to be positive.
        const std::vector<double> extremes = communicator.max(
          u.rows() == 0 ?
            std::vector<double>(2) :
            std::vector<double>{trace.maxCoeff(), -trace.minCoeff()});
        const double sign = extremes[0] < extremes[1] ? -1 : 1;
        trace *= sign;

        vector.update_ghost_values();
        result.solutions.push_back(recover(vector, sign * load));
        result.solutions.back().eigenvalue = shift + ritz.values[i];
      }
    return result;
  }

  Solution
  ShiftInvert::recover(const DistributedVector &trace,
                       const Eigen::VectorXd   &x) const
  {
    Solution mode = system.solution_from([&](const CellBatch &cells) {
      const Batch on_boundary =
        system.layout->batches.gather(cells.index, {&trace, 1});
      const Index m = n_interior, n = m + on_boundary.rows();
      Batch       factors(n, n_lanes), all(n, n_lanes);
      factors.topRows(n - m) = -on_boundary;
      factors.bottomRows(m)  = on_cells(cells, x, m);
      all.topRows(m)         = product(as_matrix(factors, 1, n),
                               as_matrix(couplings[cells], n, m).transposed());
      all.bottomRows(n - m)  = on_boundary;
      return all;
    });
    for (Solution::Component &component : mode.components)
      component.traces =
        system.layout->traces.entries_of(trace, component.data.index);
    return mode;
  }
} // namespace HctVem
