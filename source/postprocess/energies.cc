#include "postprocess/energies.h"

#include <cfloat>

namespace HctVem
{
  namespace
  {
    /// The integrands. The first three get SingularPoints::energy_weight().
    enum EnergyRow : Index
    {
      energy_density,
      abs_c,
      abs_c_times_u,
      unity,
      plain_u,
      u_squared,
      u_squared_times_stiffness,
      n_energy_rows
    };
  } // namespace

  EnergySums::EnergySums(const Solution       &solution,
                         const SingularPoints &singular_points)
    : solution(solution)
    , singular_points(singular_points)
    , integrals(n_energy_rows, solution.mesh.batches.size())
    , softest(solution.mesh.batches.size())
  {
  }

  void
  EnergySums::add(const CellBatch       &cells,
                  const SampledSolution &sampled,
                  const Lanes           &kappa,
                  const Lanes           &stiffness)
  {
    const Batch &c = sampled.c, &u = sampled.u;
    Batch        own(n_energy_rows, n_lanes);
    own.row(energy_density) = sampled.integral(
      dot(sampled.flux, sampled.gradient) + c.abs() * u.square());
    own.row(abs_c)                     = sampled.integral(c.abs());
    own.row(abs_c_times_u)             = sampled.integral(c.abs() * u);
    own.row(unity)                     = sampled.points.pieces.measure();
    own.row(plain_u)                   = sampled.integral(u);
    own.row(u_squared)                 = sampled.integral(u.square());
    own.row(u_squared_times_stiffness) = own.row(u_squared) * stiffness;
    for (Index lane = 0; lane < cells.n_filled; ++lane)
      own.col(lane).head<3>() *=
        singular_points.energy_weight(cells.number(lane));

    const auto batch     = static_cast<Index>(cells.index);
    integrals.col(batch) = own.leftCols(cells.n_filled).rowwise().sum();
    softest[batch]       = kappa.head(cells.n_filled).minCoeff();
  }

  Energies
  EnergySums::finish() const
  {
    const Communicator       &communicator = solution.mesh.communicator;
    const Eigen::ArrayXd      own          = integrals.rowwise().sum();
    const std::vector<double> sums =
      communicator.sum(std::vector<double>(own.begin(), own.end()));

    // The share of u that the solver may have left wrong.
    const double left = std::min(100 * solution.report.tolerance, 1.);

    Energies     energies{sums[energy_density]};
    const double mean = sums[abs_c_times_u] / (sums[abs_c] + DBL_MIN);
    energies.variation =
      std::max(energies.whole - mean * sums[abs_c_times_u],
               std::max(1e-13, left * left) * energies.whole);
    energies.variance =
      std::max(sums[u_squared] - std::pow(sums[plain_u], 2) / sums[unity],
               std::max(1e-10, left * left) * sums[u_squared]);

    // Round-off is rough, and what the solver leaves is smooth. A loose
    // tolerance must not turn all of a source problem's solution into noise.
    const double rough  = 1e-12 * solution.method.unknowns.degree(),
                 smooth = solution.eigenvalue ? left : std::min(left, 1e-6);
    const double kappa =
      -communicator.max(softest.size() > 0 ? -softest.minCoeff() : -HUGE_VAL);
    const Bounds bounds = solution.mesh.whole_bounds();
    energies.noise      = std::pow(rough, 2) * sums[u_squared_times_stiffness] +
                     std::pow(smooth / norm(bounds.upper - bounds.lower), 2) *
                       kappa * sums[u_squared];
    return energies;
  }
} // namespace HctVem
