#pragma once

#include "base/memory.h"
#include "element/affine_batch.h"
#include "mesh/mesh.h"

namespace HctVem
{
  /// Up to n_lanes consecutive cells of a mesh. Spare lanes repeat the last
  /// one.
  struct CellBatch
  {
    CellBatch(const Mesh &mesh, const std::size_t first, const std::size_t n)
      : mesh(mesh)
      , first(first)
      , n_filled(static_cast<Index>(n))
      , map(triangles())
    {
    }

    std::size_t
    number(const Index lane) const
    {
      return first + std::min(lane, n_filled - 1);
    }

    const Cell &
    cell(const Index lane) const
    {
      return mesh.cells[number(lane)];
    }

    const Mesh       &mesh;
    const std::size_t first;
    const Index       n_filled;
    const AffineBatch map;

  private:
    std::array<Triangle, n_lanes>
    triangles() const
    {
      std::array<Triangle, n_lanes> result;
      for (Index lane = 0; lane < n_lanes; ++lane)
        result[lane] = mesh.triangle(number(lane));
      return result;
    }
  };

  constexpr std::size_t
  n_batches(const std::size_t n_cells)
  {
    return (n_cells + n_lanes - 1) / n_lanes;
  }

  /// The batch with the given number, when all cells are taken in order.
  inline CellBatch
  batch_of(const Mesh &mesh, const std::size_t batch)
  {
    return {
      mesh,
      batch * n_lanes,
      std::min<std::size_t>(n_lanes, mesh.cells.size() - batch * n_lanes)};
  }

  /// A vector for each cell of a mesh, laid out by batch_of().
  class CellVectors
  {
  public:
    CellVectors() = default;

    CellVectors(const std::size_t n_cells, const Index length)
      : length(length)
      , entries(static_cast<Index>(n_batches(n_cells)) * length, n_lanes)
    {
      prefer_huge_pages(entries.data(), sizeof(double) * entries.size());
    }

    auto
    operator[](const CellBatch &cells)
    {
      return entries.middleRows(first_row(cells.first), length);
    }

    auto
    operator[](const CellBatch &cells) const
    {
      return entries.middleRows(first_row(cells.first), length);
    }

    auto
    of_cell(const std::size_t cell) const
    {
      return entries.col(static_cast<Index>(cell % n_lanes))
        .segment(first_row(cell), length);
    }

  private:
    Index
    first_row(const std::size_t cell) const
    {
      return static_cast<Index>(cell / n_lanes) * length;
    }

    Index length = 0;
    Batch entries;
  };
} // namespace HctVem
