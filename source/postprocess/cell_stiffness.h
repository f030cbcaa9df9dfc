#pragma once

#include "space/pieces.h"

namespace HctVem
{
  /**
   * How hard it is for a residual to cause an error in some cells. The error's
   * energy is about the squared residual over this stiffness.
   *
   * A cell's shape enters through its covariance C, the mean of (x - m)(x -
   * m)^T about its centroid m. Its width in a direction n is then sqrt(n . C
   * n). So stretched cells and an anisotropic K count by direction, and a tiny
   * edge does not count at all.
   */
  class CellStiffness
  {
  public:
    /// @p diffusion and @p reaction are values at some points of the cells.
    CellStiffness(const Pieces      &pieces,
                  const TensorBatch &diffusion,
                  const Batch       &reaction,
                  double             degree);

    /// For a residual that oscillates across the cell, in all directions.
    Lanes
    of_interior() const
    {
      return highest + absorption;
    }

    /// Whether that is far too high for some cell, if its residual is smooth
    /// across it and varies only along it.
    bool
    depends_on_direction() const
    {
      return (highest > 4 * lowest).any();
    }

    /// For a residual r with the given quotient (K grad r, grad r) / (r, r).
    Lanes
    of_interior(const Lanes &quotient) const;

    /// For a flux through a side with the given AffineBatch::area_vector(),
    /// times the side's measure.
    Lanes
    of_side(const LaneVector &area) const;

    /// The part of of_interior() that K causes, and what remains of it in the
    /// softest direction.
    Lanes highest;
    Lanes lowest;

  private:
    using Tensor = Symmetric<Lanes>;

    const unsigned int dim;

    /// The lowest c, if that is positive.
    const Lanes absorption;

    const double degree;
    const Lanes  diameter;

    /// The mean of K, and C in units of the diameter.
    Tensor k;
    Tensor covariance;
    /// A lower bound for the eigenvalues of C.
    Lanes thinnest;
  };
} // namespace HctVem
