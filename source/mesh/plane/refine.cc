#include "mesh/plane/refine.h"

#include "mesh/plane/adjacency.h"
#include "mesh/plane/refine_polygons.h"
#include "mesh/subdivision.h"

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
            const Segment segment = mesh.segment(side / 3, side % 3);
            midpoints[side]       = fine.vertices.size();
            fine.vertices.push_back(0.5 * (segment.from + segment.to));
          }
      return midpoints;
    }

    /// The halves of a triangle, whose sides 0 are its sides 2 and 1.
    std::array<Sides, 2>
    halves(const Sides &cell, const unsigned int midpoint)
    {
      const Side &a = cell[0], &b = cell[1], &c = cell[2];
      return {{{c, a, {midpoint}}, {b, {c.vertex}, a.from(midpoint)}}};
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
    if (!mesh.has_only_simplices())
      return refine_polygons(mesh, std::vector<bool>(mesh.cells.size(), true));
    Mesh fine = subdivide(mesh);
    sort_mesh(fine);
    return fine;
  }

  void
  start_from_longest_sides(Mesh &mesh)
  {
    if (!mesh.has_only_simplices())
      return;

    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      {
        unsigned int longest = 0;
        for (const unsigned int s : {1, 2})
          if (mesh.segment(c, s).length() > mesh.segment(c, longest).length())
            longest = s;
        const auto first = mesh.sides.begin() + mesh.starts[c];
        std::rotate(first, first + longest, first + 3);
      }
  }

  Mesh
  refine_marked(const Mesh &mesh, const std::vector<bool> &marked)
  {
    if (!mesh.has_only_simplices())
      return refine_polygons(mesh, marked);

    const std::vector<unsigned int> twins = Adjacency(mesh).twins;
    Mesh                            fine  = mesh.without_cells();
    const auto                      midpoints =
      add_midpoints(mesh, twins, sides_to_cut(marked, twins), fine);

    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      if (midpoints[3 * c] == none)
        fine.add_cell(mesh.sides_of(c), mesh.cells[c]);
      else
        for (unsigned int h = 0; h < 2; ++h)
          {
            const Sides half = halves(mesh.sides_of(c), midpoints[3 * c])[h];
            const unsigned int midpoint = midpoints[3 * c + 2 - h];
            if (midpoint == none)
              fine.add_cell(half, mesh.cells[c]);
            else
              for (const Sides &quarter : halves(half, midpoint))
                fine.add_cell(quarter, mesh.cells[c]);
          }
    sort_mesh(fine);
    return fine;
  }
} // namespace HctVem
