#include <deal.II/base/qprojector.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>
#include <deal.II/hp/q_collection.h>

#include <hct_vem/element/fe_hct_virtual.h>

#include "element/cell_adapter.h"
#include "element/shape_cache.h"

namespace HctVem
{
  using namespace dealii;

  namespace
  {
    FiniteElementData<2>
    describe(const Unknowns &unknowns)
    {
      const auto n_interior = static_cast<unsigned int>(unknowns.n_interior());
      return {{1, unknowns.degree() - 1, n_interior},
              ReferenceCells::Triangle,
              1,
              unknowns.degree(),
              FiniteElementData<2>::H1};
    }

    /// Where a face's points start among those of all faces and directions.
    unsigned int
    first_point(const unsigned int        face_no,
                const bool                orientation,
                const hp::QCollection<1> &quadrature)
    {
      return QProjector<2>::DataSetDescriptor::face(ReferenceCells::Triangle,
                                                    face_no,
                                                    orientation,
                                                    false,
                                                    false,
                                                    quadrature);
    }

    [[noreturn]] void
    throw_not_nested()
    {
      AssertThrow(false,
                  ExcMessage("FE_HCTVirtual has no transfer matrices, since "
                             "the spaces on a cell and on its "
                             "children are not nested. Use "
                             "HctVem::interpolate() with an FEFieldFunction."));
    }
  } // namespace

  template <int dim>
  FE_HCTVirtual<dim>::FE_HCTVirtual(const unsigned int degree)
    : FiniteElement<dim>(
        describe(element_unknowns(degree)), {false}, {ComponentMask(1, true)})
  {
    const Unknowns unknowns = element_unknowns(degree);

    auto &face_points = this->unit_face_support_points[0];
    face_points       = {Point<1>(0.), Point<1>(1.)};
    for (unsigned int node = 1; node < degree; ++node)
      face_points.emplace_back(unknowns.edge_nodes[node]);

    this->generalized_support_points = Sampling(unknowns).points;
    if (degree == 1)
      this->unit_support_points = this->generalized_support_points;
  }

  template <int dim>
  std::string
  FE_HCTVirtual<dim>::get_name() const
  {
    return "FE_HCTVirtual<2>(" + std::to_string(this->degree) + ")";
  }

  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  FE_HCTVirtual<dim>::clone() const
  {
    return std::make_unique<FE_HCTVirtual<dim>>(*this);
  }

  template <int dim>
  UpdateFlags
  FE_HCTVirtual<dim>::requires_update_flags(const UpdateFlags flags) const
  {
    // The Jacobians serve only to detect curved mappings.
    return flags | update_jacobians;
  }

  template <int dim>
  bool
  FE_HCTVirtual<dim>::has_support_on_face(const unsigned int shape_index,
                                          const unsigned int face_index) const
  {
    for (unsigned int i = 0; i < this->n_dofs_per_face(); ++i)
      if (this->face_to_cell_index(i, face_index) == shape_index)
        return true;
    return false;
  }

  template <int dim>
  std::pair<dealii::Table<2, bool>, std::vector<unsigned int>>
  FE_HCTVirtual<dim>::get_constant_modes() const
  {
    // The values on the boundary, and the mean.
    dealii::Table<2, bool> modes(1, this->n_dofs_per_cell());
    for (unsigned int i = 0; i < this->n_dofs_per_cell(); ++i)
      modes(0, i) = i <= 3 * this->degree;
    return {modes, {0}};
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::convert_generalized_support_point_values_to_dof_values(
    const std::vector<Vector<double>> &support_point_values,
    std::vector<double>               &nodal_values) const
  {
    AssertThrow(
      this->degree <= 2,
      ExcMessage(
        "From degree 3, VectorTools::interpolate() cannot know the directions "
        "of FE_HCTVirtual's lines. Use HctVem::interpolate()."));

    const unsigned int n_boundary = 3 * this->degree;
    for (unsigned int i = 0; i < n_boundary; ++i)
      nodal_values[i] = support_point_values[i][0];

    if (this->degree == 2)
      {
        static const Sampling sampling(element_unknowns(2));
        nodal_values[n_boundary] = 0;
        for (unsigned int q = n_boundary; q < sampling.points.size(); ++q)
          nodal_values[n_boundary] +=
            sampling.to_unknowns(0, q) * support_point_values[q][0];
      }
  }

  template <int dim>
  bool
  FE_HCTVirtual<dim>::hp_constraints_are_implemented() const
  {
    return true;
  }

  template <int dim>
  FiniteElementDomination::Domination
  FE_HCTVirtual<dim>::compare_for_domination(const FiniteElement<dim> &other,
                                             const unsigned int) const
  {
    AssertThrow(other.get_name() == get_name(),
                ExcMessage(get_name() + " cannot be a neighbour of " +
                           other.get_name() + "."));
    return FiniteElementDomination::either_element_can_dominate;
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::get_subface_interpolation_matrix(
    const FiniteElement<dim> &,
    const unsigned int,
    FullMatrix<double> &,
    const unsigned int) const
  {
    throw_hanging_nodes();
  }

  template <int dim>
  const FullMatrix<double> &
  FE_HCTVirtual<dim>::get_prolongation_matrix(const unsigned int,
                                              const RefinementCase<dim> &) const
  {
    throw_not_nested();
  }

  template <int dim>
  const FullMatrix<double> &
  FE_HCTVirtual<dim>::get_restriction_matrix(const unsigned int,
                                             const RefinementCase<dim> &) const
  {
    throw_not_nested();
  }

  template <int dim>
  auto
  FE_HCTVirtual<dim>::get_data(const UpdateFlags      flags,
                               const Mapping<dim>    &mapping,
                               const Quadrature<dim> &quadrature,
                               ElementOutput &) const
    -> std::unique_ptr<ElementData>
  {
    auto cache = std::make_unique<ShapeCache>(
      this->degree, requires_update_flags(flags), mapping);
    cache->add_points(quadrature, 0, quadrature.size());
    return cache;
  }

  template <int dim>
  auto
  FE_HCTVirtual<dim>::get_face_data(const UpdateFlags               flags,
                                    const Mapping<dim>             &mapping,
                                    const hp::QCollection<dim - 1> &quadrature,
                                    ElementOutput &) const
    -> std::unique_ptr<ElementData>
  {
    auto cache = std::make_unique<ShapeCache>(
      this->degree, requires_update_flags(flags), mapping);
    const auto points = QProjector<dim>::project_to_all_faces(
      ReferenceCells::Triangle, quadrature);
    for (unsigned int face_no = 0; face_no < 3; ++face_no)
      for (const bool orientation : {false, true})
        cache->add_points(
          points,
          first_point(face_no, orientation, quadrature),
          quadrature[quadrature.size() == 1 ? 0 : face_no].size());
    return cache;
  }

  template <int dim>
  auto
  FE_HCTVirtual<dim>::get_subface_data(const UpdateFlags   flags,
                                       const Mapping<dim> &mapping,
                                       const Quadrature<dim - 1> &,
                                       ElementOutput &) const
    -> std::unique_ptr<ElementData>
  {
    // FEInterfaceValues creates subface objects that a conforming mesh never
    // uses.
    return std::make_unique<ShapeCache>(
      this->degree, requires_update_flags(flags), mapping);
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::fill_fe_values(const CellIterator &cell,
                                     const CellSimilarity::Similarity,
                                     const Quadrature<dim> &,
                                     const Mapping<dim> &mapping,
                                     const MappingData &,
                                     const MappingOutput &mapping_output,
                                     const ElementData   &data,
                                     ElementOutput       &output) const
  {
    static_cast<const ShapeCache &>(data).fill(
      mapping, cell, 0, mapping_output, output);
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::fill_fe_face_values(
    const CellIterator             &cell,
    const unsigned int              face_no,
    const hp::QCollection<dim - 1> &quadrature,
    const Mapping<dim>             &mapping,
    const MappingData &,
    const MappingOutput &mapping_output,
    const ElementData   &data,
    ElementOutput       &output) const
  {
    static_cast<const ShapeCache &>(data).fill(
      mapping,
      cell,
      first_point(face_no, cell->face_orientation(face_no), quadrature),
      mapping_output,
      output);
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::fill_fe_subface_values(const CellIterator &,
                                             const unsigned int,
                                             const unsigned int,
                                             const Quadrature<dim - 1> &,
                                             const Mapping<dim> &,
                                             const MappingData &,
                                             const MappingOutput &,
                                             const ElementData &,
                                             ElementOutput &) const
  {
    throw_hanging_nodes();
  }

  template class FE_HCTVirtual<2>;
} // namespace HctVem
