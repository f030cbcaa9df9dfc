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

    /// @p length gives a vector's length from the cell's split.
    CellVectors(const LocalMesh                           &mesh,
                const std::function<Index(const Split &)> &length)
      : starts{0}
    {
      starts.reserve(mesh.batches.size() + 1);
      for (const BatchCells &cells : mesh.batches)
        starts.push_back(starts.back() + length(mesh.split(cells[0])));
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
    operator[](const CellBatch &cells) const
    {
      return entries.middleRows(starts[cells.index],
                                starts[cells.index + 1] - starts[cells.index]);
    }

  private:
    std::vector<Index> starts;
    Batch              entries;
  };
} // namespace HctVem
