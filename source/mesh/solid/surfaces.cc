#include "mesh/solid/surfaces.h"

namespace HctVem
{
  std::vector<bool>
  find_surface_sides(const Mesh &mesh)
  {
    const auto differ = [&](const Cell &a, const Cell &b) {
      return a.region != b.region ||
             std::any_of(
               mesh.arrays.begin(), mesh.arrays.end(), [&](const auto &array) {
                 return std::islessgreater(array.second[a.origin],
                                           array.second[b.origin]);
               });
    };

    // For each face, its first cell and side.
    std::array<std::vector<std::array<unsigned int, 2>>, n_entity_kinds> firsts;
    for (const Entity kind : {triangle_entity, polygon_entity})
      firsts[kind].assign(mesh.counts[kind], {{none, none}});
    std::vector<bool> result(mesh.sides.size());
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      for (unsigned int i = mesh.starts[c]; i < mesh.starts[c + 1]; ++i)
        {
          auto &[cell, side] =
            firsts[mesh.face_kind(c, i - mesh.starts[c])][mesh.sides[i].face];
          result[i] = mesh.sides[i].label != none;
          if (cell != none && differ(mesh.cells[c], mesh.cells[cell]))
            result[i] = result[side] = true;
          std::tie(cell, side) = std::pair(c, i);
        }
    return result;
  }

  void
  Surfaces::add(const Polygon &face, const LevelSet *level_set)
  {
    size = std::max(size, face.diameter());
    if (level_set == nullptr)
      normals.push_back(normalized(face.area_vector()));
    else if (std::count(level_sets.begin(), level_sets.end(), level_set) == 0)
      level_sets.push_back(level_set);
  }

  Position
  Surfaces::project(const Position start) const
  {
    // A surface that nearly touches the earlier ones would fix no place.
    boost::container::static_vector<Position, 3> rows;
    const auto add_row = [&](const Position n) {
      const double sine =
        rows.empty() ?
          1 :
        rows.size() == 1 ?
          norm(vector_product(rows[0], n)) :
        rows.size() == 2 ?
          std::abs(dot(normalized(vector_product(rows[0], rows[1])), n)) :
          0;
      if (sine > std::sin(10 * one_degree))
        rows.push_back(n);
      return sine > std::sin(10 * one_degree);
    };
    std::vector<const LevelSet *> kept;
    const double                  width = 1e-4 * size;
    for (const LevelSet *level_set : level_sets)
      {
        Position gradient;
        for (unsigned int d = 0; d < 3; ++d)
          {
            Position step;
            step[d]     = width;
            gradient[d] = level_set->function(start + step) -
                          level_set->function(start - step);
          }
        if (add_row(normalized(gradient)))
          kept.push_back(level_set);
      }
    std::for_each(normals.begin(), normals.end(), add_row);

    // Each level set is sought in a direction along all the other surfaces.
    if (rows.size() == 2)
      rows.push_back(vector_product(rows[0], rows[1]));
    Position point = start;
    for (unsigned int round = 0; round < (kept.size() > 1 ? 12 : 1); ++round)
      for (unsigned int i = 0; i < kept.size(); ++i)
        point = kept[i]->project(
          point,
          size *
            (rows.size() == 1 ?
               rows[0] :
               normalized(vector_product(rows[next(i)], rows[next(next(i))]))));
    return point;
  }
} // namespace HctVem
