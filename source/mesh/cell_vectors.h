#pragma once

#include "base/memory.h"
#include "mesh/local_mesh.h"

namespace HctVem
{
  /// A vector for each of a rank's cells, laid out by batches.
  class CellVectors
  {
  public:
    CellVectors() = default;

    /// @p length gives a vector's length from the cell's split. A batch has
    /// room for its longest.
    CellVectors(const LocalMesh                           &mesh,
                const std::function<Index(const Split &)> &length)
      : starts{0}
    {
      starts.reserve(mesh.batches.size() + 1);
      for (const BatchCells &cells : mesh.batches)
        {
          Index n = length(mesh.split(cells[0]));
          for (const unsigned int cell : cells)
            if (cell != none &&
                mesh.cells[cell].split != mesh.cells[cells[0]].split)
              n = std::max(n, length(mesh.split(cell)));
          starts.push_back(starts.back() + n);
        }
      entries.resize(starts.back(), n_lanes);
      prefer_huge_pages(entries.data(), sizeof(double) * entries.size());
    }

    auto
    operator[](const CellBatch &cells)
    {
      return entries.middleRows(starts[cells.index],
                                starts[cells.index + 1] - starts[cells.index]);
    }

    auto
    operator[](const std::size_t batch) const
    {
      return entries.middleRows(starts[batch],
                                starts[batch + 1] - starts[batch]);
    }

    auto
    operator[](const CellBatch &cells) const
    {
      return (*this)[cells.index];
    }

  private:
    std::vector<Index> starts;
    Batch              entries;
  };
} // namespace HctVem
