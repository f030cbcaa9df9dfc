#include "output/patches.h"

namespace HctVem
{
  Patches::Patches(const Solved      &solved,
                   const unsigned int wanted,
                   const double       budget)
  {
    const double affordable =
      std::sqrt(budget / (3 * solved.mesh.whole_size.cells));
    const unsigned int n =
      std::clamp(static_cast<unsigned int>(affordable), 1U, wanted);
    const PiecewiseBasis &basis = solved.method.basis();

    for (const Triangle &part : split_parts())
      {
        const unsigned int first = points.size();
        for (const auto &[a, b, c] : lattice_triangles(n))
          triangles.push_back({{first + a, first + b, first + c}});

        Points       own = on_side(samplers.size(), equidistant_nodes(n));
        const Points all = lattice(n);
        for (std::size_t q = own.size(); q < all.size(); ++q)
          own.push_back(part.from_reference(all[q]));
        samplers.emplace_back(
          basis, own, samplers.size() % basis.pieces.size());
        points.insert(points.end(), own.begin(), own.end());
      }
  }
} // namespace HctVem
