#pragma once

#include <vector>

#include "base/tensors.h"

namespace HctVem
{
  /// Some rows of a Batch, which may differ from lane to lane. Where they do
  /// not, whole rows are moved at once.
  class LaneRows
  {
  public:
    LaneRows() = default;

    /// @p n_lists is 1 or n_lanes. A row that is not set is missing: it reads
    /// as zero, and is not written.
    LaneRows(const Index size, const Index n_lists)
      : size(size)
      , n_lists(n_lists)
      , rows(size * n_lists, missing)
    {
    }

    int &
    operator()(const Index lane, const Index i)
    {
      return rows[lane * size + i];
    }

    int
    operator()(const Index lane, const Index i) const
    {
      return rows[lane * size + i];
    }

    /// These rows of each of the @p n_blocks blocks of @p all.
    Batch
    gather(const Batch &all, const Index n_blocks = 1) const
    {
      Batch some = Batch::Zero(n_blocks * size, n_lanes);
      for_each(all.rows() / n_blocks,
               n_blocks,
               [&](const Index i, const Index row, const auto lanes) {
                 some(i, lanes) = all(row, lanes);
               });
      return some;
    }

    /// The transpose of gather(), times a @p factor.
    void
    add(const double     factor,
        const BatchView &some,
        Batch           &all,
        const Index      n_blocks = 1) const
    {
      for_each(all.rows() / n_blocks,
               n_blocks,
               [&](const Index i, const Index row, const auto lanes) {
                 all(row, lanes) += factor * some(i, lanes);
               });
    }

    /// Add the packed @p matrix, from row and column @p offset on, to these
    /// rows and columns of a packed matrix. That starts at the row @p starts
    /// [lane] of @p all.
    void
    add_matrix(const Batch                      &matrix,
               const Index                       offset,
               const std::array<Index, n_lanes> &starts,
               Batch                            &all) const
    {
      for_each(0, 1, [&](const Index i, const Index row, const auto lanes) {
        const Index lane = first_of(lanes);
        for (Index j = 0; j <= i; ++j)
          if (const Index column = (*this)(lane, j); column != missing)
            all(starts[lane] + packed_either(row, column), lanes) +=
              matrix(packed(offset + i, offset + j), lanes);
      });
    }

    static constexpr int missing = -1;

    Index size = 0;

  private:
    static Index
    first_of(const Index lane)
    {
      return lane;
    }

    static Index
    first_of(decltype(Eigen::indexing::all))
    {
      return 0;
    }

    template <typename Action>
    void
    for_each(const Index   block_size,
             const Index   n_blocks,
             const Action &action) const
    {
      for (Index block = 0; block < n_blocks; ++block)
        for (Index i = 0; i < size; ++i)
          for (Index lane = 0; lane < n_lists; ++lane)
            if (const Index row = (*this)(lane, i); row != missing)
              {
                if (n_lists == 1)
                  action(block * size + i,
                         block * block_size + row,
                         Eigen::indexing::all);
                else
                  action(block * size + i, block * block_size + row, lane);
              }
    }

    Index            n_lists = 1;
    std::vector<int> rows;
  };
} // namespace HctVem
