#include "solver/sparse_rows.h"

#include <numeric>

namespace HctVem
{
  namespace
  {
    /// @p list(action) calls action(row, column, value) for all entries.
    template <typename List>
    SparseRows
    sort_into_rows(const unsigned int n_rows, const List &list)
    {
      SparseRows                rows;
      std::vector<std::size_t> &next = rows.starts;
      next.assign(n_rows + 2, 0);
      list([&](const unsigned int i, unsigned int, double) { ++next[i + 2]; });
      std::partial_sum(next.begin(), next.end(), next.begin());
      rows.columns.resize(next.back());
      rows.values.resize(next.back());
      list([&](const unsigned int i, const unsigned int j, const double value) {
        rows.columns[next[i + 1]]  = j;
        rows.values[next[i + 1]++] = value;
      });
      next.pop_back();
      return rows;
    }

    SparseRows
    product(const SparseRows  &left,
            const SparseRows  &right,
            const unsigned int n_columns)
    {
      SparseRows result;
      result.reserve(left.values.size() + right.values.size());
      RowSum sum(n_columns);
      for (unsigned int i = 0; i < left.size(); ++i)
        {
          left.for_each(i, [&](const unsigned int k, const double a) {
            right.for_each(k, [&](const unsigned int j, const double b) {
              sum.add(j, a * b);
            });
          });
          sum.move_to(result);
        }
      return result;
    }
  } // namespace

  SparseRows::SparseRows(const SkeletonMatrix &matrix,
                         const Constraints    &constraints)
    : SparseRows(
        sort_into_rows(matrix.skeleton.n_local(), [&](const auto &action) {
          constraints.for_each_entry(matrix,
                                     [&](const unsigned int i,
                                         const unsigned int j,
                                         const double       value) {
                                       action(i, j, value);
                                       if (i != j && matrix.is_symmetric)
                                         action(j, i, value);
                                     });
        }))
  {
  }

  Eigen::VectorXd
  SparseRows::diagonal() const
  {
    Eigen::VectorXd result = Eigen::VectorXd::Zero(size());
    for (unsigned int i = 0; i < size(); ++i)
      for_each(i, [&](const unsigned int j, const double value) {
        result[i] += i == j ? value : 0;
      });
    return result;
  }

  SparseRows
  SparseRows::transposed(const unsigned int n_columns) const
  {
    return sort_into_rows(n_columns, [&](const auto &action) {
      for (unsigned int i = 0; i < size(); ++i)
        for_each(i, [&](const unsigned int j, const double value) {
          action(j, i, value);
        });
    });
  }

  SparseRows
  galerkin_product(const SparseRows  &matrix,
                   const SparseRows  &prolongation,
                   const unsigned int n_columns)
  {
    return product(prolongation.transposed(n_columns),
                   product(matrix, prolongation, n_columns),
                   n_columns);
  }
} // namespace HctVem
