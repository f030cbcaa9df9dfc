#include "plugin/element/cell_adapter.h"

namespace HctVem
{
  using namespace dealii;

  Unknowns
  element_unknowns(const unsigned int degree)
  {
    AssertThrow(degree >= 1 && degree <= max_degree,
                ExcMessage("FE_HCTVirtual has the degrees 1 to 10, not " +
                           std::to_string(degree) + "."));
    return {lobatto_nodes(degree)};
  }

  Simplex
  triangle_of(const Mapping<2>                      &mapping,
              const Triangulation<2>::cell_iterator &cell)
  {
    AssertThrow(
      cell->reference_cell() == ReferenceCells::Triangle,
      ExcMessage(
        "FE_HCTVirtual needs triangles, but the mesh has quadrilaterals. See "
        "GridGenerator::convert_hypercube_to_simplex_mesh()."));

    const auto vertices = mapping.get_vertices(cell);
    Simplex    triangle = reference_simplex(2);
    for (unsigned int v = 0; v < 3; ++v)
      triangle.corners[v] = {vertices[v][0], vertices[v][1]};
    AssertThrow(triangle.measure() > 0,
                ExcMessage("FE_HCTVirtual met a triangle with no area."));
    return triangle;
  }

  std::vector<Neighbor>
  neighbors_across(const Triangulation<2>::cell_iterator &cell,
                   const unsigned int                     face)
  {
    if (cell->at_boundary(face))
      return {};

    // Lines are compared, since deal.II's tables of subfaces are not reliable
    // on triangles.
    const auto half_of = [](const auto &line, const auto &part) {
      for (unsigned int half = 0; half < line->n_children(); ++half)
        if (line->child(half) == part)
          return half;
      return Neighbor::whole;
    };

    const auto            line      = cell->face(face);
    const auto            next_door = cell->neighbor(face);
    std::vector<Neighbor> neighbors;
    for (unsigned int c = 0; c < std::max(next_door->n_children(), 1U); ++c)
      {
        const auto other =
          next_door->is_active() ? next_door : next_door->child(c);
        for (const unsigned int f : other->face_indices())
          if (const Neighbor neighbor{other,
                                      f,
                                      half_of(line, other->face(f)),
                                      half_of(other->face(f), line)};
              other->face(f) == line ||
              neighbor.own_half != neighbor.neighbor_half)
            neighbors.push_back(neighbor);
      }
    return neighbors;
  }

  std::vector<Index>
  unknown_of_shape_function(const Unknowns &unknowns)
  {
    std::vector<Index> order(unknowns.size());
    for (Index i = 0; i < unknowns.size(); ++i)
      order[i] = (unknowns.n_interior() + i) % unknowns.size();
    return order;
  }
} // namespace HctVem
