#include "postprocess/energies.h"

#include <cfloat>

namespace HctVem
{
  namespace
  {
    /// The integrals. The last two come again for each further component.
    enum EnergyRow : Index
    {
      energy_density,
      abs_c,
      unity,
      u_squared,
      u_squared_times_stiffness,
      energy_over_stiffness,
      abs_c_times_u,
      plain_u
    };
  } // namespace

  EnergySums::EnergySums(const Solution       &solution,
                         const SingularPoints &singular_points)
    : solution(solution)
    , singular_points(singular_points)
    , integrals(abs_c_times_u + 2 * solution.components.size(),
                solution.mesh.batches.size())
    , softest(solution.mesh.batches.size())
  {
    diameter = solution.mesh.whole_bounds().diameter();
  }

  void
  EnergySums::add(const CellBatch       &cells,
                  const SampledSolution &sampled,
                  const Lanes           &kappa,
                  const Lanes           &stiffness)
  {
    Lanes weight;
    for (Index lane = 0; lane < n_lanes; ++lane)
      weight[lane] = singular_points.energy_weight(cells.number(lane));

    Batch c = sampled.c.abs();
    if (!is_plain)
      c +=
        sampled.inertia(Lanes::Constant(diameter), solution.problem.time.end);
    Batch own(integrals.rows(), n_lanes), squares = 0 * c;
    Index offset = 0;
    for (const Batch &u : sampled.u.values)
      {
        squares += u.square();
        own.row(abs_c_times_u + offset) = weight * sampled.integral(c * u);
        own.row(plain_u + offset)       = sampled.integral(u);
        offset += 2;
      }
    own.row(energy_density) =
      weight * sampled.integral(sampled.energy_density + c * squares);
    own.row(abs_c)     = weight * sampled.integral(c);
    own.row(unity)     = sampled.integral(Batch::Ones(c.rows(), n_lanes));
    own.row(u_squared) = sampled.integral(squares);
    own.row(u_squared_times_stiffness) = own.row(u_squared) * stiffness;
    own.row(energy_over_stiffness)     = own.row(energy_density) / stiffness;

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

    Energies energies{sums[energy_density]};
    energies.variation = energies.whole;
    energies.variance  = sums[u_squared];
    for (std::size_t offset = 0; plain_u + offset < sums.size(); offset += 2)
      {
        const double weighted = sums[abs_c_times_u + offset];
        energies.variation -= weighted / (sums[abs_c] + DBL_MIN) * weighted;
        energies.variance -= std::pow(sums[plain_u + offset], 2) / sums[unity];
      }
    energies.variation = std::max(
      energies.variation, std::max(1e-13, left * left) * energies.whole);
    energies.variance = std::max(
      energies.variance, std::max(1e-10, left * left) * sums[u_squared]);

    // Round-off is rough, and what the solver leaves is smooth. A loose
    // tolerance must not turn all of a source problem's solution into noise.
    const double rough  = 1e-12 * solution.method.unknowns.degree(),
                 smooth = solution.eigenvalue ? left : std::min(left, 1e-6);

    // A body under stress need not move. Then u is what round-off makes of it.
    energies.variance =
      std::max(energies.variance, 1e-14 * sums[energy_over_stiffness]);

    const double kappa =
      -communicator.max(softest.size() > 0 ? -softest.minCoeff() : -HUGE_VAL);
    energies.noise = std::pow(rough, 2) * sums[u_squared_times_stiffness] +
                     std::pow(smooth / diameter, 2) * kappa * sums[u_squared];
    return energies;
  }
} // namespace HctVem
