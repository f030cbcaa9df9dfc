#include "solver/smoother.h"

namespace HctVem
{
  namespace
  {
    constexpr std::size_t n_shared_ranges = 2, n_ranges = 4;

    /// The product of a node's columns with @p x.
    template <typename Rows>
    typename Rows::Column
    gather(const Rows &rows, const double *x)
    {
      typename Rows::Column sum = Rows::Column::Zero();
      for (unsigned int c = 0; c < rows.n_columns; ++c)
        sum += rows.column(c) * x[rows.columns[c]];
      return sum;
    }

    /// Take the effect of a node's @p values from the residuals of earlier
    /// nodes.
    template <typename Rows>
    void
    scatter(const Rows                  &rows,
            const typename Rows::Column &values,
            double                      *residual)
    {
      for (unsigned int c = 0; c < rows.n_columns; ++c)
        residual[rows.columns[c]] -= rows.column(c).dot(values);
    }

    template <typename Rows>
    typename Rows::Column
    times_block(const Rows                  &rows,
                const Eigen::VectorXd       &blocks,
                const typename Rows::Column &values)
    {
      return Rows::Block::Map(blocks.data() + rows.block).lazyProduct(values);
    }

    /// The nodes' blocks as dynamic matrices, for the set-up.
    template <typename Action>
    void
    for_each_block(const SkeletonMatrix &matrix,
                   const std::size_t     end_range,
                   Eigen::VectorXd      &blocks,
                   const Action         &action)
    {
      for (std::size_t range = 0; range < end_range; ++range)
        matrix.for_each_node(range, [&](const auto &rows) {
          action(rows.first,
                 Eigen::MatrixXd::Map(
                   blocks.data() + rows.block, rows.size, rows.size));
        });
    }
  } // namespace

  Smoother::Smoother(const SkeletonMatrix &matrix,
                     const Constraints    &constraints)
    : matrix(matrix)
    , inverses(matrix.diagonal)
  {
    if (matrix.skeleton.topology.mesh.communicator.size > 1)
      sum_shared_blocks();

    for_each_block(
      matrix,
      n_ranges,
      inverses,
      [&](const unsigned int first, Eigen::Map<Eigen::MatrixXd> block) {
        if (constraints.is_fixed(first))
          {
            block.setZero();
            return;
          }
        // Gauss-Jordan in place: the blocks are small, many and definite.
        for (Index p = 0; p < block.rows(); ++p)
          {
            const double scale = 1 / std::exchange(block(p, p), 1);
            block.col(p) *= scale;
            for (Index j = 0; j < block.rows(); ++j)
              if (j != p)
                {
                  const double factor = std::exchange(block(p, j), 0);
                  block.col(j) -= factor * block.col(p);
                }
          }
      });
  }

  void
  Smoother::sum_shared_blocks()
  {
    // Half of each coupling between shared nodes goes to the diagonal, which
    // makes their Jacobi step converge.
    DistributedVector damping = matrix.skeleton.make_vector();
    for (std::size_t range = 0; range < n_shared_ranges; ++range)
      matrix.for_each_node(range, [&](const auto &rows) {
        for (unsigned int c = 0; c < rows.n_columns; ++c)
          {
            rows.of(damping.begin()) += rows.column(c).cwiseAbs() / 2;
            damping.local_element(rows.columns[c]) +=
              rows.column(c).cwiseAbs().sum() / 2;
          }
      });

    DistributedVector column = matrix.skeleton.make_vector();
    for (Index j = 0; j < std::max(matrix.skeleton.per_edge, 1U); ++j)
      {
        column.zero_out_ghost_values();
        for_each_block(
          matrix,
          n_shared_ranges,
          inverses,
          [&](const unsigned int first, Eigen::Map<Eigen::MatrixXd> block) {
            for (Index i = 0; i < block.rows() && j < block.rows(); ++i)
              column.local_element(first + i) =
                block(i, j) + (i == j ? damping.local_element(first + i) : 0);
          });
        sum_shared(column);
        for_each_block(
          matrix,
          n_shared_ranges,
          inverses,
          [&](const unsigned int first, Eigen::Map<Eigen::MatrixXd> block) {
            for (Index i = 0; i < block.rows() && j < block.rows(); ++i)
              block(i, j) = column.local_element(first + i);
          });
      }
  }

  void
  Smoother::forward(DistributedVector       &x_vector,
                    const DistributedVector &b_vector,
                    DistributedVector       &residual_vector) const
  {
    b_vector.update_ghost_values();
    const unsigned int n_owned = b_vector.locally_owned_size();
    const double      *b       = b_vector.begin();
    double *x = x_vector.begin(), *residual = residual_vector.begin();

    for (std::size_t range = 0; range < n_shared_ranges; ++range)
      matrix.for_each_node(range, [&](const auto &rows) {
        const auto values = times_block(rows, inverses, rows.of(b));
        rows.of(x)        = values;
        rows.of(residual) = (rows.first < n_owned ? 1. : 0.) * rows.of(b) -
                            times_block(rows, matrix.diagonal, values) -
                            gather(rows, x);
        scatter(rows, values, residual);
      });

    for (std::size_t range = n_shared_ranges; range < n_ranges; ++range)
      matrix.for_each_node(range, [&](const auto &rows) {
        const auto values =
          times_block(rows, inverses, rows.of(b) - gather(rows, x));
        rows.of(x) = values;
        rows.of(residual).setZero();
        scatter(rows, values, residual);
      });
  }

  void
  Smoother::backward(DistributedVector       &x_vector,
                     const DistributedVector &b,
                     DistributedVector       &scratch) const
  {
    b.zero_out_ghost_values();
    double *x = x_vector.begin(), *residual = scratch.begin();
    std::copy_n(b.begin(), matrix.skeleton.n_local(), residual);

    for (std::size_t range = n_ranges; range-- > n_shared_ranges;)
      matrix.for_each_node<false>(range, [&](const auto &rows) {
        const auto values =
          times_block(rows, inverses, rows.of(residual) - gather(rows, x));
        rows.of(x) = values;
        scatter(rows, values, residual);
      });

    for (std::size_t range = 0; range < n_shared_ranges; ++range)
      matrix.for_each_node(range, [&](const auto &rows) {
        rows.of(residual) -=
          times_block(rows, matrix.diagonal, rows.of(x)) + gather(rows, x);
        scatter(rows, rows.of(x), residual);
      });
    scratch.compress(dealii::VectorOperation::add);
    for (std::size_t range = 0; range < n_shared_ranges; ++range)
      matrix.for_each_node(range, [&](const auto &rows) {
        rows.of(x) += times_block(rows, inverses, rows.of(residual));
      });
    x_vector.zero_out_ghost_values();
  }
} // namespace HctVem
