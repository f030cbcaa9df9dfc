#include "mesh/refine.h"

#include <functional>
#include <numeric>

namespace HctVem
{
  namespace
  {
    /// Add the midpoints of the chosen sides to @p fine, and return them by
    /// side.
    std::vector<unsigned int>
    add_midpoints(const Mesh                      &mesh,
                  const std::vector<unsigned int> &twins,
                  const std::vector<bool>         &chosen,
                  Mesh                            &fine)
    {
      std::vector<unsigned int> midpoints(twins.size(), none);
      for (unsigned int side = 0; side < twins.size(); ++side)
        if (chosen[side] && twins[side] < side)
          midpoints[side] = midpoints[twins[side]];
        else if (chosen[side])
          {
            const Segment segment = mesh.triangle(side / 3).side(side % 3);
            midpoints[side]       = fine.vertices.size();
            fine.vertices.push_back(0.5 * (segment.from + segment.to));
          }
      return midpoints;
    }

    Mesh
    without_cells(const Mesh &mesh)
    {
      return {mesh.vertices, {}, mesh.regions, mesh.boundaries};
    }

    /// The halves of a cell, whose sides 0 are the cell's sides 2 and 1.
    std::array<Cell, 2>
    halves(const Cell &cell, const unsigned int midpoint)
    {
      const auto &[a, b, c] = cell.vertices;
      return {{{{{c, a, midpoint}},
                {{cell.sides[2], cell.sides[0], none}},
                cell.region},
               {{{b, c, midpoint}},
                {{cell.sides[1], none, cell.sides[0]}},
                cell.region}}};
    }

    /// Side 0 of the marked cells, and of each cell with any side to cut.
    std::vector<bool>
    sides_to_cut(const std::vector<bool>         &marked,
                 const std::vector<unsigned int> &twins)
    {
      std::vector<unsigned int> pending;
      for (unsigned int cell = 0; cell < marked.size(); ++cell)
        if (marked[cell])
          pending.push_back(3 * cell);

      std::vector<bool> cut(twins.size());
      while (!pending.empty())
        {
          const unsigned int side = pending.back();
          pending.pop_back();
          if (side != none && !cut[side])
            {
              cut[side] = true;
              pending.insert(pending.end(), {twins[side], side / 3 * 3});
            }
        }
      return cut;
    }
  } // namespace

  Mesh
  refine_uniformly(const Mesh &mesh)
  {
    const std::vector<unsigned int> twins = SideIndex(mesh).twins();
    Mesh                            fine  = without_cells(mesh);
    const auto                      midpoints =
      add_midpoints(mesh, twins, std::vector<bool>(twins.size(), true), fine);

    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      {
        const Cell         &cell   = mesh.cells[c];
        const unsigned int *middle = &midpoints[3 * c];
        for (unsigned int s = 0; s < 3; ++s)
          {
            const unsigned int before = next(next(s));
            fine.cells.push_back(
              {{{cell.vertices[s], middle[s], middle[before]}},
               {{cell.sides[s], none, cell.sides[before]}},
               cell.region});
          }
        fine.cells.push_back({{{middle[0], middle[1], middle[2]}},
                              {{none, none, none}},
                              cell.region});
      }
    sort_mesh(fine);
    return fine;
  }

  void
  start_from_longest_sides(Mesh &mesh)
  {
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      {
        const Triangle triangle = mesh.triangle(c);
        unsigned int   longest  = 0;
        for (const unsigned int s : {1, 2})
          if (triangle.side(s).length() > triangle.side(longest).length())
            longest = s;
        for (auto *entries : {&mesh.cells[c].vertices, &mesh.cells[c].sides})
          std::rotate(
            entries->begin(), entries->begin() + longest, entries->end());
      }
  }

  Mesh
  bisect(const Mesh &mesh, const std::vector<bool> &marked)
  {
    const std::vector<unsigned int> twins = SideIndex(mesh).twins();
    Mesh                            fine  = without_cells(mesh);
    const auto                      midpoints =
      add_midpoints(mesh, twins, sides_to_cut(marked, twins), fine);

    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      if (midpoints[3 * c] == none)
        fine.cells.push_back(mesh.cells[c]);
      else
        for (unsigned int h = 0; h < 2; ++h)
          {
            const Cell half = halves(mesh.cells[c], midpoints[3 * c])[h];
            const unsigned int midpoint = midpoints[3 * c + 2 - h];
            if (midpoint == none)
              fine.cells.push_back(half);
            else
              for (const Cell &quarter : halves(half, midpoint))
                fine.cells.push_back(quarter);
          }
    sort_mesh(fine);
    return fine;
  }

  std::vector<bool>
  mark_bulk(const std::vector<double> &indicators, const double fraction)
  {
    std::vector<double> sorted = indicators;
    std::sort(sorted.begin(), sorted.end(), std::greater<>());
    double missing =
      fraction * std::accumulate(sorted.begin(), sorted.end(), 0.);

    double threshold = 0;
    for (auto value = sorted.begin(); value != sorted.end() && missing > 0;
         ++value)
      {
        threshold = *value;
        missing -= *value;
      }

    std::vector<bool> marked;
    marked.reserve(indicators.size());
    for (const double indicator : indicators)
      marked.push_back(indicator >= (1 - 1e-6) * threshold);
    return marked;
  }
} // namespace HctVem
