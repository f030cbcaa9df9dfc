#pragma once

#include <list>

#include "system/solution.h"

namespace HctVem
{
  /// A result that may be asked for, on all ranks together, after
  /// CellPass::run().
  template <typename T>
  using Deferred = std::function<T()>;

  /// One loop over the cells for all that is measured on a solution. The cells'
  /// geometry is then made once, and their coefficients are read once.
  class CellPass
  {
  public:
    explicit CellPass(const Solution &solution)
      : solution(solution)
    {
    }

    /// Gives some numbers for each cell, from a batch and its Method::pieces().
    using Work = std::function<Batch(const CellBatch &, const Pieces &)>;

    /// The @p n numbers of each of the rank's cells, [number][cell]. run()
    /// fills them in.
    Eigen::ArrayXXd &
    by_cell(Index n, Work work);

    /// The sums of the @p n numbers over the whole mesh.
    Deferred<std::vector<double>>
    sums(Index n, Work work);

    void
    run();

    const Solution &solution;

  private:
    struct Task
    {
      Work work;
      bool is_summed;

      /// A column for each cell, or for each batch if it is summed.
      Eigen::ArrayXXd values;
    };

    std::list<Task> tasks;
  };
} // namespace HctVem
