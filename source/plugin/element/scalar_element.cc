#include "plugin/element/scalar_element.h"

#include "plugin/element/cell_adapter.h"

namespace HctVem
{
  template <int dim>
  Sampling::Sampling(const dealii::FiniteElement<dim> &element,
                     const std::vector<Simplex>       &pieces,
                     const unsigned int                exact_degree)
  {
    const Index size = element.n_dofs_per_cell();
    if (!is_virtual(element))
      {
        AssertThrow(size == 0 || element.has_support_points(),
                    dealii::ExcMessage("hct-vem cannot interpolate with " +
                                       element.get_name() +
                                       ", which has no support points."));
        for (const auto &point : element.get_unit_support_points())
          points.push_back(to_position(point));
        to_unknowns = Matrix::Identity(size, size);
        return;
      }

    const Unknowns &unknowns   = element_unknowns(dim, element.degree);
    const Index     n_boundary = unknowns.n_boundary(),
                n_interior     = unknowns.n_interior();
    const Rule rule =
      n_interior > 0 ? composite_rule(pieces, simplex_rule(dim, exact_degree)) :
                       Rule();
    const Points             nodes = unknowns.boundary_points();
    const std::vector<Index> order = unknown_of_shape_function(unknowns);
    for (Index i = 0; i < n_boundary; ++i)
      points.push_back(nodes[order[i] - n_interior]);
    points.insert(points.end(), rule.points.begin(), rule.points.end());

    to_unknowns = Matrix::Zero(size, n_boundary + rule.weights.size());
    to_unknowns.topLeftCorner(n_boundary, n_boundary).setIdentity();
    to_unknowns.bottomRightCorner(n_interior, rule.weights.size()) =
      orthonormal_projection(dim, element.degree, rule).topRows(n_interior);
  }

  template <int dim>
  Points
  face_nodes(const dealii::FiniteElement<dim> &element)
  {
    Points nodes;
    for (unsigned int i = 0; i < element.n_dofs_per_face(); ++i)
      nodes.push_back(to_position(element.unit_face_support_point(i)));
    return nodes;
  }

  template Sampling::Sampling(const dealii::FiniteElement<2> &,
                              const std::vector<Simplex> &,
                              unsigned int);
  template Sampling::Sampling(const dealii::FiniteElement<3> &,
                              const std::vector<Simplex> &,
                              unsigned int);
  template Points
  face_nodes(const dealii::FiniteElement<2> &);
  template Points
  face_nodes(const dealii::FiniteElement<3> &);
} // namespace HctVem
