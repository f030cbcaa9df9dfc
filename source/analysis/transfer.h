#pragma once

#include "system/solution.h"

namespace HctVem
{
  /// Takes a scalar solution to another mesh of its domain, as a first guess.
  /// The meshes need not be nested, and curved pieces count as straight.
  class Transfer
  {
  public:
    /// The @p solution and its mesh may go afterwards.
    explicit Transfer(const Solution &solution);

    /// On all ranks together. Each gets the pieces near its own cells.
    Integrand
    onto(const LocalMesh &mesh) const;

  private:
    const unsigned int degree;

    /// A column for each piece: its corners, and then its coefficients.
    Eigen::MatrixXd pieces;
  };
} // namespace HctVem
