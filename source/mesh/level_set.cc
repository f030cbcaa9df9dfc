#include "mesh/level_set.h"

namespace HctVem
{
  Position
  LevelSet::project(const Position start, const Position across) const
  {
    const auto value = [&](const double s) {
      return function(start + s * across);
    };
    const double noise = 1e-15 * (1 + norm(start) / norm(across)),
                 width = std::max(1e-5, 10 * noise);
    double s = 0, step = HUGE_VAL;
    for (unsigned int i = 0; i < 50 && std::abs(step) > noise; ++i)
      {
        const double here = value(s);
        step              = here == 0 ?
                              0 :
                              2 * width * here / (value(s + width) - value(s - width));
        s -= std::clamp(step, -0.2, 0.2);
      }
    if (!(std::abs(step) < 1e-9 + 100 * noise && std::abs(s) < 0.5))
      refuse("Mesh/Curves: the expression for ",
             title,
             " has no simple zero near ",
             to_string(start, dim),
             ". It must change its sign on the ",
             dim == 2 ? "curve" : "surface",
             ", and an edge may span about a quarter circle at most.");
    return std::abs(s) > noise ? start + s * across : start;
  }

  void
  LevelSet::check_node(const Position node,
                       const Position projection,
                       const double   size) const
  {
    if (const double gap = norm(projection - node); gap > 0.01 * size)
      refuse("Mesh/Curves: the node ",
             to_string(node, dim),
             " of ",
             title,
             " is ",
             gap,
             " away from the zero set of its expression.");
  }
} // namespace HctVem
