#include "postprocess/cell_pass.h"

namespace HctVem
{
  Eigen::ArrayXXd &
  CellPass::by_cell(const Index n, Work work)
  {
    tasks.push_back(
      {std::move(work), false, Eigen::ArrayXXd(n, solution.mesh.cells.size())});
    return tasks.back().values;
  }

  Deferred<std::vector<double>>
  CellPass::sums(const Index n, Work work)
  {
    tasks.push_back({std::move(work),
                     true,
                     Eigen::ArrayXXd(n, solution.mesh.batches.size())});
    return [this, &by_batch = tasks.back().values] {
      const Eigen::ArrayXd own = by_batch.rowwise().sum();
      return solution.mesh.communicator.sum(
        std::vector<double>(own.begin(), own.end()));
    };
  }

  void
  CellPass::run()
  {
    solution.mesh.for_each_batch([&](const CellBatch &cells) {
      const Pieces &pieces = solution.method.pieces(cells);
      for (Task &task : tasks)
        if (const Batch result = task.work(cells, pieces); task.is_summed)
          task.values.col(static_cast<Index>(cells.index)) =
            result.leftCols(cells.n_filled).rowwise().sum();
        else
          for (Index lane = 0; lane < cells.n_filled; ++lane)
            task.values.col(cells.numbers[lane]) = result.col(lane);
    });
  }
} // namespace HctVem
