#include "plugin/element/cell_adapter.h"

#include <numeric>

namespace HctVem
{
  using namespace dealii;

  namespace
  {
    /// Of deal.II's triangle or tetrahedron.
    std::array<unsigned int, 2>
    vertices_of_line(const unsigned int line)
    {
      return {{line % 3, line < 3 ? next(line) : 3}};
    }

    /**
     * The numbers of a triangle's inner nodes, once its corners are sorted by
     * the given @p keys. A node lies a number of steps towards each corner, as
     * in Unknowns::nodes(), and these steps move with the corners.
     */
    std::vector<unsigned int>
    after_sorting(const std::array<unsigned int, 3> &keys,
                  const unsigned int                 degree)
    {
      const std::vector<Exponents> nodes = exponents(2, degree - 3);
      std::vector<unsigned int>    numbers;
      for (const Exponents &node : nodes)
        {
          std::array<std::array<unsigned int, 2>, 3> steps{
            {{{keys[0], degree - 3 - node[0] - node[1]}},
             {{keys[1], node[0]}},
             {{keys[2], node[1]}}}};
          std::sort(steps.begin(), steps.end());
          numbers.push_back(
            std::find(nodes.begin(),
                      nodes.end(),
                      Exponents{{steps[1][1], steps[2][1], 0}}) -
            nodes.begin());
        }
      return numbers;
    }
  } // namespace

  const Unknowns &
  element_unknowns(const unsigned int dim, const unsigned int degree)
  {
    const unsigned int highest = dim == 2 ? max_degree : max_solid_degree;
    AssertThrow(degree >= 1 && degree <= highest,
                ExcMessage(concatenate("FE_HCTVirtual<",
                                       dim,
                                       "> has the degrees 1 to ",
                                       highest,
                                       ", not ",
                                       degree,
                                       ".")));

    // The tools ask for each cell, and the nodes are roots to be searched for.
    static const auto known = [] {
      std::array<std::vector<Unknowns>, 2> all;
      for (const unsigned int d : {2U, 3U})
        for (unsigned int k = 1; k <= max_degree; ++k)
          all[d - 2].push_back({lobatto_nodes(k), d});
      return all;
    }();
    return known[dim - 2][degree - 1];
  }

  std::vector<Index>
  unknown_of_shape_function(const Unknowns &unknowns)
  {
    std::vector<Index> order(unknowns.size());
    for (Index i = 0; i < unknowns.size(); ++i)
      order[i] = (unknowns.n_interior() + i) % unknowns.size();

    // A tetrahedron's edges have other numbers and directions than its lines.
    const Split &split    = Split::whole(unknowns.dim);
    const Index  per_line = unknowns.degree() - 1;
    for (unsigned int line = 0; line < split.edges.size(); ++line)
      for (unsigned int edge = 0; edge < split.edges.size(); ++edge)
        if (const auto ends = vertices_of_line(line); std::is_permutation(
              ends.begin(), ends.end(), split.edges[edge].begin()))
          for (Index i = 0; i < per_line; ++i)
            order[split.n_corners + line * per_line + i] =
              unknowns.n_interior() + split.n_corners + edge * per_line +
              (ends == split.edges[edge] ? i : per_line - 1 - i);
    return order;
  }

  template <int dim>
  std::vector<unsigned int>
  reference_numbers(const Unknowns      &unknowns,
                    const TriaCell<dim> &cell,
                    const bool           is_in_system)
  {
    std::vector<unsigned int> numbers(unknowns.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    const unsigned int degree = unknowns.degree();
    if (has_reference_order(dim, degree, is_in_system))
      return numbers;

    auto entry = numbers.begin() + dim + 1;
    for (const unsigned int line : cell->line_indices())
      {
        const bool is_stored_backwards =
          cell->line(line)->vertex_index(0) !=
          cell->vertex_index(vertices_of_line(line)[0]);
        if (is_stored_backwards !=
            deal_ii_turns_line<dim>(
              cell, line, is_stored_backwards, is_in_system))
          std::reverse(entry, entry + degree - 1);
        entry += degree - 1;
      }

    for (unsigned int face = 0; face < 4 && dim == 3; ++face)
      {
        std::array<unsigned int, 3> in_cell{};
        for (unsigned int v = 0; v < 3; ++v)
          while (cell->vertex_index(in_cell[v]) !=
                 cell->face(face)->vertex_index(v))
            ++in_cell[v];
        const unsigned int first = *entry;
        for (const unsigned int node : after_sorting(in_cell, degree))
          *entry++ = first + node;
      }
    return numbers;
  }

  template <int dim>
  Simplex
  simplex_of(const Mapping<dim> &mapping, const TriaCell<dim> &cell)
  {
    AssertThrow(
      cell->reference_cell().is_simplex(),
      ExcMessage(
        dim == 2 ?
          "FE_HCTVirtual needs triangles, but the mesh has quadrilaterals. See "
          "GridGenerator::convert_hypercube_to_simplex_mesh()." :
          "FE_HCTVirtual needs tetrahedra, but the mesh has other cells. For "
          "hexahedra, see "
          "GridGenerator::convert_hypercube_to_simplex_mesh()."));

    const auto vertices = mapping.get_vertices(cell);
    Simplex    simplex  = reference_simplex(dim);
    for (unsigned int v = 0; v <= dim; ++v)
      simplex.corners[v] = to_position(vertices[v]);
    AssertThrow(
      simplex.measure() > 0,
      ExcMessage(dim == 2 ? "FE_HCTVirtual met a triangle with no area." :
                            "FE_HCTVirtual met a tetrahedron with no volume."));
    return simplex;
  }

  void
  refuse_hanging_nodes_in_solid()
  {
    AssertThrow(
      false,
      ExcMessage(
        "FE_HCTVirtual<3> cannot have hanging nodes. Use refine_global(), or "
        "the program hct-vem, which refines tetrahedra adaptively."));
  }

  template <int dim>
  std::vector<Neighbor<dim>>
  neighbors_across(const TriaCell<dim> &cell, const unsigned int face)
  {
    if (cell->at_boundary(face))
      return {};

    // Faces are compared, since deal.II's tables of subfaces are not reliable
    // on simplices.
    const auto part_of = [](const auto &whole, const auto &part) {
      for (unsigned int child = 0; child < whole->n_children(); ++child)
        if (whole->child(child) == part)
          return child + 1;
      return 0U;
    };

    const auto                 own       = cell->face(face);
    const auto                 next_door = cell->neighbor(face);
    std::vector<Neighbor<dim>> neighbors;
    // deal.II 9.6 counts eight children for an active tetrahedron.
    const unsigned int n = next_door->is_active() ? 1 : next_door->n_children();
    for (unsigned int c = 0; c < n; ++c)
      {
        const auto other =
          next_door->is_active() ? next_door : next_door->child(c);
        for (const unsigned int f : other->face_indices())
          if (const Neighbor<dim> neighbor{other,
                                           f,
                                           part_of(own, other->face(f)),
                                           part_of(other->face(f), own)};
              other->face(f) == own ||
              neighbor.own_part != neighbor.neighbor_part)
            neighbors.push_back(neighbor);
      }
    return neighbors;
  }

  template std::vector<unsigned int>
  reference_numbers<2>(const Unknowns &, const TriaCell<2> &, bool);
  template std::vector<unsigned int>
  reference_numbers<3>(const Unknowns &, const TriaCell<3> &, bool);
  template Simplex
  simplex_of(const Mapping<2> &, const TriaCell<2> &);
  template Simplex
  simplex_of(const Mapping<3> &, const TriaCell<3> &);
  template std::vector<Neighbor<2>>
  neighbors_across<2>(const TriaCell<2> &, unsigned int);
  template std::vector<Neighbor<3>>
  neighbors_across<3>(const TriaCell<3> &, unsigned int);
} // namespace HctVem
