#include "element/cell_adapter.h"

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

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

  Triangle
  triangle_of(const Mapping<2>                      &mapping,
              const Triangulation<2>::cell_iterator &cell)
  {
    AssertThrow(
      cell->reference_cell() == ReferenceCells::Triangle,
      ExcMessage(
        "FE_HCTVirtual needs triangles, but the mesh has quadrilaterals. See "
        "GridGenerator::convert_hypercube_to_simplex_mesh()."));

    const auto vertices = mapping.get_vertices(cell);
    Triangle   triangle;
    for (unsigned int v = 0; v < 3; ++v)
      {
        if (cell->is_active() && cell->line(v)->has_children())
          throw_hanging_nodes();
        triangle.corners[v] = {vertices[v][0], vertices[v][1]};
      }
    AssertThrow(std::abs(triangle.area()) > 0,
                ExcMessage("FE_HCTVirtual met a triangle with no area."));
    return triangle;
  }

  std::vector<Index>
  unknown_of_shape_function(const Unknowns                        &unknowns,
                            const Triangulation<2>::cell_iterator &cell)
  {
    const unsigned int degree = unknowns.degree();
    std::vector<Index> order;
    order.reserve(unknowns.size());
    for (unsigned int v = 0; v < 3; ++v)
      order.push_back(unknowns.on_side(v, 0));
    for (unsigned int side = 0; side < 3; ++side)
      {
        // line_orientation() would do, but its meaning changes in deal.II 9.7.
        const bool reversed =
          cell->line(side)->vertex_index(0) != cell->vertex_index(side);
        for (unsigned int node = 1; node < degree; ++node)
          order.push_back(
            unknowns.on_side(side, reversed ? degree - node : node));
      }
    for (Index i = 0; i < unknowns.n_interior(); ++i)
      order.push_back(i);
    return order;
  }

  Sampling::Sampling(const Unknowns &unknowns)
  {
    const Index n_boundary = unknowns.n_boundary(),
                n_interior = unknowns.n_interior();
    const Rule rule =
      n_interior > 0 ?
        composite_rule(split_parts(), 2 * unknowns.degree() + 2) :
        Rule();

    for (const Points &group : {unknowns.boundary_points(), rule.points})
      for (const Position point : group)
        points.emplace_back(point.x, point.y);

    to_unknowns =
      HctVem::Matrix::Zero(unknowns.size(), n_boundary + rule.weights.size());
    to_unknowns.bottomLeftCorner(n_boundary, n_boundary).setIdentity();
    to_unknowns.topRightCorner(n_interior, rule.weights.size()) =
      orthonormal_projection(unknowns.degree(), rule).topRows(n_interior);
  }

  void
  throw_hanging_nodes()
  {
    AssertThrow(
      false,
      ExcMessage(
        "FE_HCTVirtual does not support hanging nodes. Refine globally, or "
        "build a conforming mesh by bisection."));
  }
} // namespace HctVem
