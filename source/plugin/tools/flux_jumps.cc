#include <deal.II/base/quadrature_lib.h>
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
    using ActiveCell = DoFHandler<2>::active_cell_iterator;

    /// @p rule on either half of a line, and on all of it, in the order of
    /// Neighbor.
    hp::QCollection<1>
    halves_and_whole(const Quadrature<1> &rule)
    {
      hp::QCollection<1> rules;
      for (const double start : {0., 0.5})
        {
          std::vector<Point<1>> points;
          std::vector<double>   weights;
          for (unsigned int q = 0; q < rule.size(); ++q)
            {
              points.emplace_back(start + rule.point(q)[0] / 2);
              weights.push_back(rule.weight(q) / 2);
            }
          rules.push_back(Quadrature<1>(points, weights));
        }
      rules.push_back(rule);
      return rules;
    }

    /// The edge of the split from corner @p s to the centre.
    Segment
    spoke(const unsigned int s)
    {
      return {reference_simplex(2).corners[s], reference_simplex(2).centre()};
    }

    /// The points of @p rule on both sides of each spoke, [spoke][side][point].
    Quadrature<2>
    beside_spokes(const Quadrature<1> &rule)
    {
      std::vector<Point<2>> points;
      for (unsigned int s = 0; s < 3; ++s)
        for (const unsigned int piece : {s, next(next(s))})
          for (const Point<1> &t : rule.get_points())
            {
              const Position point =
                just_inside(simplex_pieces(2)[piece], spoke(s).at(t[0]));
              points.emplace_back(point.x, point.y);
            }
      return {points};
    }

    class FluxJumps
    {
    public:
      FluxJumps(const Mapping<2>            &mapping,
                const DoFHandler<2>         &dof_handler,
                const internal::EntryReader &solution,
                const NeumannData           &neumann,
                const ComponentMask         &mask,
                const Function<2>           *coefficient)
        : components(components_of(dof_handler.get_fe_collection()))
        , solution(solution)
        , neumann(neumann)
        , mask(mask)
        , coefficient(coefficient)
        , rule(dof_handler.get_fe_collection().max_degree() + 1)
        , mappings(mapping)
        , inside(mappings,
                 dof_handler.get_fe_collection(),
                 hp::QCollection<2>(beside_spokes(rule)),
                 flags | update_jacobians)
        , own_side(mappings,
                   dof_handler.get_fe_collection(),
                   halves_and_whole(rule),
                   flags | update_normal_vectors | update_JxW_values)
        , far_side(mappings,
                   dof_handler.get_fe_collection(),
                   halves_and_whole(rule),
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
        double sum = spoke_terms(cell);
        for (const unsigned int face : cell->face_indices())
          {
            for (const Neighbor &neighbor : neighbors_across(cell, face))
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
        Tensor<1, 2> vector;
        double       coefficient;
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
      fluxes(const FEValuesBase<2> &values,
             const ActiveCell      &cell,
             const unsigned int     c) const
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
            const Point<2>    &point   = values.quadrature_point(q);
            const Tensor<1, 2> inwards = cell->center() - point;
            const double       share =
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
      spoke_terms(const ActiveCell &cell)
      {
        inside.reinit(cell);
        const FEValues<2> &values = inside.get_present_fe_values();
        const unsigned int n      = rule.size();
        double             sum    = 0;
        for (const unsigned int c : counted(cell))
          {
            const std::vector<Flux> flux = fluxes(values, cell, c);
            for (unsigned int s = 0; s < 3; ++s)
              for (unsigned int q = 0; q < n; ++q)
                {
                  const unsigned int left = 2 * s * n + q, right = left + n;
                  const Position     step = spoke(s).to - spoke(s).from;
                  const Tensor<1, 2> scaled_normal =
                    cross_product_2d(apply_transformation(
                      values.jacobian(left), Tensor<1, 2>({step.x, step.y})));
                  const double jump =
                    (flux[left].vector - flux[right].vector) * scaled_normal;
                  sum += rule.weight(q) * jump * jump /
                         (degree(cell, c) * flux[left].coefficient);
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
        const FEFaceValues<2>  &values = own_side.get_present_fe_values();
        const std::vector<Flux> own    = fluxes(values, cell, c);
        double                  length = 0, integral = 0;
        for (const unsigned int q : values.quadrature_point_indices())
          {
            const double jump =
              (own[q].vector - far[q].vector) * values.normal_vector(q);
            const double a = far[q].coefficient > 0 ?
                               (own[q].coefficient + far[q].coefficient) / 2 :
                               own[q].coefficient;
            length += values.JxW(q);
            integral += values.JxW(q) * jump * jump / a;
          }
        return length / degree(cell, c) * integral;
      }

      /// Both sides list their points in the direction of the line.
      double
      jump_terms(const ActiveCell  &cell,
                 const unsigned int face,
                 const Neighbor    &neighbor)
      {
        const ActiveCell other(&cell->get_triangulation(),
                               neighbor.cell->level(),
                               neighbor.cell->index(),
                               &cell->get_dof_handler());
        own_side.reinit(cell, face, neighbor.own_half);
        far_side.reinit(other, neighbor.face, neighbor.neighbor_half);

        const std::vector<unsigned int> across = counted(other);
        double                          sum    = 0;
        for (const unsigned int c : counted(cell))
          if (std::binary_search(across.begin(), across.end(), c))
            sum += face_term(
              cell, c, fluxes(far_side.get_present_fe_values(), other, c));
        return sum;
      }

      double
      neumann_terms(const ActiveCell  &cell,
                    const unsigned int face,
                    const Function<2> &data)
      {
        own_side.reinit(cell, face, Neighbor::whole);
        const FEFaceValues<2> &values = own_side.get_present_fe_values();
        double                 sum    = 0;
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

      const std::vector<std::vector<ScalarComponent>> components;
      const internal::EntryReader                    &solution;
      const NeumannData                              &neumann;
      const ComponentMask                            &mask;
      const Function<2> *const                        coefficient;

      const QGauss<1>                rule;
      const hp::MappingCollection<2> mappings;
      hp::FEValues<2>                inside;
      hp::FEFaceValues<2>            own_side;
      hp::FEFaceValues<2>            far_side;
    };
  } // namespace

  Vector<float>
  internal::estimate_flux_jumps(const Mapping<2>    &mapping,
                                const DoFHandler<2> &dof_handler,
                                const EntryReader   &solution,
                                const NeumannData   &neumann,
                                const ComponentMask &mask,
                                const Function<2>   *coefficient)
  {
    FluxJumps jumps(mapping, dof_handler, solution, neumann, mask, coefficient);
    Vector<float> indicators(dof_handler.get_triangulation().n_active_cells());
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        indicators[cell->active_cell_index()] =
          static_cast<float>(std::sqrt(jumps.squared_indicator(cell)));
    return indicators;
  }
} // namespace HctVem
