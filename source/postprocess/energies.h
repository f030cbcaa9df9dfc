#pragma once

#include "postprocess/sampled_solution.h"
#include "postprocess/singular_points.h"

namespace HctVem
{
  /// The squared sizes of a solution that its error is compared with.
  struct Energies
  {
    /// The integral of Equation::energy_density() + |c| u^2. Here and below,
    /// c includes SampledSolution::inertia() for the whole mesh and time.
    double whole = 0;

    /// The same for u minus its mean, which has the weight |c|. An offset does
    /// not change it, and a thin layer can be most of it. It is no smaller than
    /// what round-off and the solver leave of a constant u.
    double variation = 0;

    /// An energy that is too small to be told from the solver's noise.
    double noise = 0;

    /// The integral of (u - its plain mean)^2, in which no region counts for
    /// more than its measure. It is no smaller than the noise allows.
    double variance = 0;
  };

  /// Adds up the Energies, from values that its caller has sampled anyway.
  class EnergySums
  {
  public:
    EnergySums(const Solution &solution, const SingularPoints &singular_points);

    /// Threads may add different batches at once. @p kappa is the smallest
    /// eigenvalue of K in each cell, and @p stiffness CellStiffness::highest.
    void
    add(const CellBatch       &cells,
        const SampledSolution &sampled,
        const Lanes           &kappa,
        const Lanes           &stiffness);

    /// On all ranks together.
    Energies
    finish() const;

  private:
    const Solution       &solution;
    const SingularPoints &singular_points;

    /// [integral][batch]
    Eigen::ArrayXXd integrals;

    /// The smallest kappa of each batch.
    Eigen::ArrayXd softest;

    const bool is_plain = solution.problem.is_plain();

    /// Of the whole mesh.
    double diameter;
  };
} // namespace HctVem
