#include "solver/earlier_solutions.h"

#include <cmath>

namespace HctVem
{
  void
  EarlierSolutions::improve(DistributedVector &x,
                            DistributedVector &residual) const
  {
    for (const Pair &pair : pairs)
      {
        const double weight = inner_product(pair, residual);
        x.add(weight, pair.solution);
        residual.add(-weight, pair.load);
      }
  }

  void
  EarlierSolutions::add(DistributedVector solution, DistributedVector load)
  {
    if (pairs.size() == capacity)
      pairs.clear();

    Pair         added{std::move(solution), std::move(load)};
    const double whole = inner_product(added, added.load);
    for (const Pair &pair : pairs)
      {
        const double weight = inner_product(pair, added.load);
        added.solution.add(-weight, pair.solution);
        added.load.add(-weight, pair.load);
      }

    // Of a tiny rest, too much would be round-off.
    const double rest = inner_product(added, added.load);
    if (!std::isnormal(rest) || !(rest > 1e-12 * std::abs(whole)))
      return;
    added.solution /= std::sqrt(rest);
    added.load /= std::sqrt(rest);
    pairs.push_back(std::move(added));
  }
} // namespace HctVem
