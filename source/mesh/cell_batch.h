#pragma once

#include "mesh/mesh.h"
#include "space/pieces.h"

namespace HctVem
{
  /// The numbers of up to n_lanes cells with one split. Spare lanes have
  /// `none`.
  using BatchCells = std::array<unsigned int, n_lanes>;

  /// Cells that are worked on together. Spare lanes repeat the last one.
  struct CellBatch
  {
    CellBatch(const Mesh       &mesh,
              const BatchCells &numbers,
              const std::size_t index,
              const bool        are_large = true)
      : mesh(mesh)
      , numbers(numbers)
      , index(index)
      , are_large(are_large)
      , n_filled(std::find(numbers.begin(), numbers.end(), none) -
                 numbers.begin())
      , split(mesh.split(numbers[0]))
      , curved_sides(find_curved_sides())
      , triangles(split.coarsest(), corners(), curved_sides)
    {
    }

    std::size_t
    number(const Index lane) const
    {
      return numbers[std::min(lane, n_filled - 1)];
    }

    const Cell &
    cell(const Index lane) const
    {
      return mesh.cells[number(lane)];
    }

    /// The pieces of `split`.
    Pieces
    pieces() const
    {
      return {split, triangles.corners, curved_sides};
    }

    const Mesh       &mesh;
    const BatchCells  numbers;
    const std::size_t index;

    /// See LocalMesh::n_large_cells.
    const bool are_large;

    const Index  n_filled;
    const Split &split;

    const Pieces::CurvedSides curved_sides;

    /// The pieces of Split::coarsest().
    const Pieces triangles;

  private:
    /// In a batch, all cells are curved or none is.
    Pieces::CurvedSides
    find_curved_sides() const
    {
      Pieces::CurvedSides sides;
      for (Index lane = 0; lane < n_lanes && mesh.is_curved(numbers[0]); ++lane)
        sides.push_back(mesh.curves_of(number(lane)));
      return sides;
    }

    std::vector<LaneVector>
    corners() const
    {
      std::vector<LaneVector> result(split.n_corners);
      for (Index lane = 0; lane < n_lanes; ++lane)
        for (unsigned int c = 0; c < split.n_corners; ++c)
          {
            const Position corner =
              mesh.vertices[mesh.side(number(lane), c).vertex];
            result[c].col(lane) << corner.x, corner.y;
          }
      return result;
    }
  };

  /// A choice of pieces: those of the mesh's splits, or with triangles left
  /// whole.
  struct Splitting
  {
    const Split &
    split_for(const Split &split) const
    {
      return splits_triangles ? split : split.coarsest();
    }

    Pieces
    pieces(const CellBatch &cells) const
    {
      return {
        split_for(cells.split), cells.triangles.corners, cells.curved_sides};
    }

    const bool splits_triangles;
  };
} // namespace HctVem
