#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/hp/fe_values.h>

#include <hct_vem/tools/flux_jumps.h>

#include "plugin/element/cell_adapter.h"
#include "plugin/element/components.h"

namespace HctVem
{
  using namespace dealii;

  namespace
  {
    /// @p rule on each part of a face, in the order of Neighbor. Only a line
    /// can have hanging nodes.
    template <int face_dim>
    hp::QCollection<face_dim>
    on_parts(const Rule &rule)
    {
      hp::QCollection<face_dim> rules(to_quadrature<face_dim>(rule));
      if constexpr (face_dim == 1)
        for (const double start : {0., 0.5})
          rules.push_back(to_quadrature<1>(composite_rule(
            {{{Position{start}, Position{start + 0.5}}}}, rule)));
      return rules;
    }

    /// The points of @p rule on the sides between the pieces, as each of the
    /// two pieces sees them: [side][piece][point].
    Points
    beside_inner_sides(const unsigned int dim, const Rule &rule)
    {
      const std::vector<Simplex> &pieces = simplex_pieces(dim);
      Points                      points;
      for (const auto &[first, second] : Split::of_simplex(dim).inner_sides)
        for (const unsigned int piece : {first.piece, second.piece})
          for (const Position point : rule.points)
            points.push_back(just_inside(
              pieces[piece],
              pieces[first.piece].facet(first.side).from_reference(point)));
      return points;
    }

    /// The size h of a side with the given length or area.
    template <int dim>
    double
    width(const double measure)
    {
      return dim == 2 ? measure : std::sqrt(measure);
    }

    template <int dim>
    class FluxJumps
    {
    public:
      using ActiveCell = typename DoFHandler<dim>::active_cell_iterator;

      FluxJumps(const Mapping<dim>          &mapping,
                const DoFHandler<dim>       &dof_handler,
                const internal::EntryReader &solution,
                const NeumannFunctions<dim> &neumann,
                const ComponentMask         &mask,
                const Function<dim>         *coefficient)
        : components(components_of(dof_handler.get_fe_collection()))
        , solution(solution)
        , neumann(neumann)
        , mask(mask)
        , coefficient(coefficient)
        , rule(simplex_rule(
            dim - 1, 2 * dof_handler.get_fe_collection().max_degree() + 1))
        , mappings(mapping)
        , inside(mappings,
                 dof_handler.get_fe_collection(),
                 hp::QCollection<dim>(Quadrature<dim>(
                   to_points<dim>(beside_inner_sides(dim, rule)))),
                 flags | update_jacobians)
        , own_side(mappings,
                   dof_handler.get_fe_collection(),
                   on_parts<dim - 1>(rule),
                   flags | update_normal_vectors | update_JxW_values)
        , far_side(mappings,
                   dof_handler.get_fe_collection(),
                   on_parts<dim - 1>(rule),
                   flags)
      {
        const unsigned int n = components[0].size();
        AssertThrow(mask.represents_n_components(n),
                    ExcDimensionMismatch(mask.size(), n));
        AssertThrow(coefficient == nullptr || coefficient->n_components == 1 ||
                      coefficient->n_components == n,
                    ExcDimensionMismatch(coefficient->n_components, n));
        for (const auto &[id, data] : neumann)
          AssertThrow(data != nullptr && data->n_components == n,
                      ExcMessage("Each Neumann function needs as many "
                                 "components as the element."));
      }

      double
      squared_indicator(const ActiveCell &cell)
      {
        double sum = inner_terms(cell);
        for (const unsigned int face : cell->face_indices())
          {
            for (const Neighbor<dim> &neighbor :
                 neighbors_across<dim>(cell, face))
              sum += jump_terms(cell, face, neighbor) / 2;
            if (const auto data = neumann.find(cell->face(face)->boundary_id());
                cell->at_boundary(face) && data != neumann.end())
              sum += neumann_terms(cell, face, *data->second);
          }
        return sum;
      }

    private:
      static inline const UpdateFlags flags =
        update_gradients | update_quadrature_points;

      /// a grad u and a, at one point.
      struct Flux
      {
        Tensor<1, dim> vector;
        double         coefficient;
      };

      /// The selected components that have unknowns on the cell.
      std::vector<unsigned int>
      counted(const ActiveCell &cell) const
      {
        std::vector<unsigned int> numbers;
        for (unsigned int c = 0; c < components[0].size(); ++c)
          if (mask[c] &&
              !components[cell->active_fe_index()][c].shape_functions.empty())
            numbers.push_back(c);
        return numbers;
      }

      double
      degree(const ActiveCell &cell, const unsigned int c) const
      {
        return std::max(components[cell->active_fe_index()][c].element.degree,
                        1U);
      }

      std::vector<Flux>
      fluxes(const FEValuesBase<dim> &values,
             const ActiveCell        &cell,
             const unsigned int       c) const
      {
        DoFIndices indices(values.dofs_per_cell);
        cell->get_dof_indices(indices);
        std::vector<Flux> result(values.n_quadrature_points, {{}, 1});
        for (const unsigned int i :
             components[cell->active_fe_index()][c].shape_functions)
          {
            const double value = solution(indices[i]);
            for (const unsigned int q : values.quadrature_point_indices())
              result[q].vector += value * values.shape_grad(i, q);
          }

        // The coefficient is taken a little inside, since it may jump on a
        // face.
        for (unsigned int q = 0; q < result.size() && coefficient != nullptr;
             ++q)
          {
            const Point<dim>    &point   = values.quadrature_point(q);
            const Tensor<1, dim> inwards = cell->center() - point;
            const double         share =
              std::min(1e-10 + 1e-14 * point.norm() / inwards.norm(), 0.1);
            const double a = coefficient->value(point + share * inwards,
                                                c % coefficient->n_components);
            AssertThrow(
              a > 0,
              ExcMessage(
                "estimate_flux_jumps() needs a positive coefficient."));
            result[q] = {a * result[q].vector, a};
          }
        return result;
      }

      double
      inner_terms(const ActiveCell &cell)
      {
        inside.reinit(cell);
        const FEValues<dim> &values = inside.get_present_fe_values();
        const unsigned int   n      = rule.points.size();
        double               sum    = 0;
        for (const unsigned int c : counted(cell))
          {
            const std::vector<Flux> flux  = fluxes(values, cell, c);
            unsigned int            start = 0;
            for (const auto &[first, second] :
                 Split::of_simplex(dim).inner_sides)
              {
                const Simplex       &piece = simplex_pieces(dim)[first.piece];
                const Tensor<1, dim> on_reference = to_point<dim>(
                  piece.facet(first.side).measure() * piece.normal(first.side));
                for (unsigned int q = 0; q < n; ++q)
                  {
                    // The normal times the side's measure, by Nanson's formula.
                    const unsigned int   left = start + q, right = left + n;
                    const Tensor<1, dim> area =
                      cofactor(Tensor<2, dim>(values.jacobian(left))) *
                      on_reference;
                    const double jump =
                      (flux[left].vector - flux[right].vector) * area;
                    sum += rule.weights[q] * width<dim>(area.norm()) /
                           area.norm() * jump * jump /
                           (degree(cell, c) * flux[left].coefficient);
                  }
                start += 2 * n;
              }
          }
        return sum;
      }

      /// The term of the present face, from the fluxes on its far side.
      double
      face_term(const ActiveCell        &cell,
                const unsigned int       c,
                const std::vector<Flux> &far) const
      {
        const FEFaceValues<dim> &values  = own_side.get_present_fe_values();
        const std::vector<Flux>  own     = fluxes(values, cell, c);
        double                   measure = 0, integral = 0;
        for (const unsigned int q : values.quadrature_point_indices())
          {
            const double jump =
              (own[q].vector - far[q].vector) * values.normal_vector(q);
            const double a = far[q].coefficient > 0 ?
                               (own[q].coefficient + far[q].coefficient) / 2 :
                               own[q].coefficient;
            measure += values.JxW(q);
            integral += values.JxW(q) * jump * jump / a;
          }
        return width<dim>(measure) / degree(cell, c) * integral;
      }

      /// Both sides list their points in the order of the face's own vertices.
      double
      jump_terms(const ActiveCell    &cell,
                 const unsigned int   face,
                 const Neighbor<dim> &neighbor)
      {
        const ActiveCell other(&cell->get_triangulation(),
                               neighbor.cell->level(),
                               neighbor.cell->index(),
                               &cell->get_dof_handler());
        own_side.reinit(cell, face, neighbor.own_part);
        far_side.reinit(other, neighbor.face, neighbor.neighbor_part);

        const std::vector<unsigned int> across = counted(other);
        double                          sum    = 0;
        for (const unsigned int c : counted(cell))
          if (std::binary_search(across.begin(), across.end(), c))
            sum += face_term(
              cell, c, fluxes(far_side.get_present_fe_values(), other, c));
        return sum;
      }

      double
      neumann_terms(const ActiveCell    &cell,
                    const unsigned int   face,
                    const Function<dim> &data)
      {
        own_side.reinit(cell, face, 0);
        const FEFaceValues<dim> &values = own_side.get_present_fe_values();
        double                   sum    = 0;
        for (const unsigned int c : counted(cell))
          {
            std::vector<Flux> given; // with no coefficient of their own
            for (const unsigned int q : values.quadrature_point_indices())
              given.push_back({data.value(values.quadrature_point(q), c) *
                                 values.normal_vector(q),
                               0});
            sum += face_term(cell, c, given);
          }
        return sum;
      }

      const std::vector<std::vector<ScalarComponent<dim>>> components;
      const internal::EntryReader                         &solution;
      const NeumannFunctions<dim>                         &neumann;
      const ComponentMask                                 &mask;
      const Function<dim> *const                           coefficient;

      const Rule                       rule;
      const hp::MappingCollection<dim> mappings;
      hp::FEValues<dim>                inside;
      hp::FEFaceValues<dim>            own_side;
      hp::FEFaceValues<dim>            far_side;
    };
  } // namespace

  template <int dim>
  Vector<float>
  internal::estimate_flux_jumps(const Mapping<dim>          &mapping,
                                const DoFHandler<dim>       &dof_handler,
                                const EntryReader           &solution,
                                const NeumannFunctions<dim> &neumann,
                                const ComponentMask         &mask,
                                const Function<dim>         *coefficient)
  {
    FluxJumps<dim> jumps(
      mapping, dof_handler, solution, neumann, mask, coefficient);
    Vector<float> indicators(dof_handler.get_triangulation().n_active_cells());
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        indicators[cell->active_cell_index()] =
          static_cast<float>(std::sqrt(jumps.squared_indicator(cell)));
    return indicators;
  }

  template Vector<float>
  internal::estimate_flux_jumps(const Mapping<2> &,
                                const DoFHandler<2> &,
                                const EntryReader &,
                                const NeumannFunctions<2> &,
                                const ComponentMask &,
                                const Function<2> *);
  template Vector<float>
  internal::estimate_flux_jumps(const Mapping<3> &,
                                const DoFHandler<3> &,
                                const EntryReader &,
                                const NeumannFunctions<3> &,
                                const ComponentMask &,
                                const Function<3> *);
} // namespace HctVem
