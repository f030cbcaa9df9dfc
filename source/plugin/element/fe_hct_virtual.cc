#include <deal.II/fe/fe_nothing.h>

#include <hct_vem/element/fe_hct_virtual.h>

#include <mutex>

#include "plugin/element/cell_adapter.h"
#include "plugin/element/scalar_element.h"
#include "plugin/element/shape_cache.h"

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

    FullMatrix<double>
    to_full_matrix(const Matrix &matrix)
    {
      return {static_cast<std::size_t>(matrix.rows()),
              static_cast<std::size_t>(matrix.cols()),
              matrix.data()};
    }

    /// Fill one of deal.II's transfer matrices on first use. Those for
    /// refinements that triangles do not have stay empty.
    const FullMatrix<double> &
    computed_once(const FullMatrix<double>      &matrix,
                  const RefinementCase<2>       &refinement_case,
                  const std::function<Matrix()> &compute)
    {
      static std::mutex                 mutex;
      const std::lock_guard<std::mutex> lock(mutex);
      if (matrix.empty() &&
          refinement_case == RefinementCase<2>::isotropic_refinement)
        const_cast<FullMatrix<double> &>(matrix) = to_full_matrix(compute());
      return matrix;
    }

    void
    check_neighbor(const FiniteElement<2> &other)
    {
      AssertThrow(is_virtual(other) ||
                    dynamic_cast<const FE_Nothing<2> *>(&other) != nullptr,
                  ExcMessage("FE_HCTVirtual can be mixed with other degrees "
                             "and with FE_Nothing, but not with " +
                             other.get_name() + "."));
    }

    /// The traces of @p element at the nodes of @p source, on the stretch of a
    /// face from @p start with the given length.
    FullMatrix<double>
    traces(const FiniteElement<2> &element,
           const FiniteElement<2> &source,
           const double            start,
           const double            length)
    {
      check_neighbor(source);
      std::vector<double> nodes = face_nodes(source);
      for (double &node : nodes)
        node = start + length * node;
      return to_full_matrix(lagrange_values(face_nodes(element), nodes));
    }
  } // namespace

  template <int dim>
  FE_HCTVirtual<dim>::FE_HCTVirtual(const unsigned int degree)
    : FiniteElement<dim>(describe(element_unknowns(degree)),
                         /* restriction is additive */ {true},
                         {ComponentMask(1, true)})
    , has_met_hanging_nodes(std::make_shared<std::atomic<bool>>(false))
  {
    const Unknowns unknowns = element_unknowns(degree);

    auto &face_points = this->unit_face_support_points[0];
    face_points       = {Point<1>(0.), Point<1>(1.)};
    for (unsigned int node = 1; node < degree; ++node)
      face_points.emplace_back(unknowns.edge_nodes[node]);

    if constexpr (deal_ii_orients_lines(false))
      for (int i = 0, n = degree - 1; i < n; ++i)
        this->adjust_line_dof_index_for_line_orientation_table[i] =
          n - 1 - 2 * i;

    const Sampling sampling(*this);
    to_unknowns                      = to_full_matrix(sampling.to_unknowns);
    this->generalized_support_points = sampling.support_points();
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
    UpdateFlags needed = flags;
    if ((flags & (update_gradients | update_hessians)) != 0)
      needed |= update_inverse_jacobians;
    if ((flags & update_hessians) != 0)
      needed |= update_jacobian_pushed_forward_grads;

    // Programs may read the Jacobians without having asked for them.
    return needed | update_jacobians;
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
    check_lines_are_oriented("interpolate with", "HctVem::interpolate()");

    // The nodes come first, and then the points for the moments.
    const unsigned int n_boundary = 3 * this->degree;
    for (unsigned int i = 0; i < this->n_dofs_per_cell(); ++i)
      {
        nodal_values[i] = i < n_boundary ? support_point_values[i][0] : 0;
        if (i >= n_boundary)
          for (unsigned int q = n_boundary; q < to_unknowns.n(); ++q)
            nodal_values[i] += to_unknowns(i, q) * support_point_values[q][0];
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
    check_neighbor(other);
    if (const auto *nothing = dynamic_cast<const FE_Nothing<dim> *>(&other))
      return nothing->is_dominating() ?
               FiniteElementDomination::other_element_dominates :
               FiniteElementDomination::no_requirements;
    if (this->degree == other.degree)
      return FiniteElementDomination::either_element_can_dominate;
    return this->degree < other.degree ?
             FiniteElementDomination::this_element_dominates :
             FiniteElementDomination::other_element_dominates;
  }

  template <int dim>
  std::vector<std::pair<unsigned int, unsigned int>>
  FE_HCTVirtual<dim>::hp_vertex_dof_identities(
    const FiniteElement<dim> &other) const
  {
    check_neighbor(other);
    if (is_virtual(other))
      return {{0, 0}};
    return {};
  }

  template <int dim>
  std::vector<std::pair<unsigned int, unsigned int>>
  FE_HCTVirtual<dim>::hp_line_dof_identities(
    const FiniteElement<dim> &other) const
  {
    check_neighbor(other);
    std::vector<std::pair<unsigned int, unsigned int>> identities;
    if (other.n_dofs_per_line() == this->n_dofs_per_line())
      for (unsigned int i = 0; i < this->n_dofs_per_line(); ++i)
        identities.emplace_back(i, i);
    return identities;
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::get_face_interpolation_matrix(
    const FiniteElement<dim> &source,
    FullMatrix<double>       &matrix,
    const unsigned int) const
  {
    matrix = traces(*this, source, 0, 1);
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::get_subface_interpolation_matrix(
    const FiniteElement<dim> &source,
    const unsigned int        subface,
    FullMatrix<double>       &matrix,
    const unsigned int) const
  {
    *has_met_hanging_nodes = true;
    matrix                 = traces(*this, source, 0.5 * subface, 0.5);
  }

  template <int dim>
  const FullMatrix<double> &
  FE_HCTVirtual<dim>::get_prolongation_matrix(
    const unsigned int child, const RefinementCase<dim> &refinement_case) const
  {
    check_lines_are_oriented("transfer", "HctVem::SolutionTransferHCT");
    return computed_once(this->prolongation[refinement_case - 1][child],
                         refinement_case,
                         [&] { return prolongation_matrix(*this, child); });
  }

  template <int dim>
  const FullMatrix<double> &
  FE_HCTVirtual<dim>::get_restriction_matrix(
    const unsigned int child, const RefinementCase<dim> &refinement_case) const
  {
    check_lines_are_oriented("transfer", "HctVem::SolutionTransferHCT");
    return computed_once(this->restriction[refinement_case - 1][child],
                         refinement_case,
                         [&] { return restriction_matrix(*this, child); });
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::get_interpolation_matrix(const FiniteElement<dim> &source,
                                               FullMatrix<double> &matrix) const
  {
    check_neighbor(source);
    check_lines_are_oriented(
      "transfer", "HctVem::SolutionTransferHCT", source.degree);

    // deal.II asks again for each cell.
    static std::array<std::array<FullMatrix<double>, max_degree>, max_degree>
      known;
    if (is_virtual(source))
      matrix =
        computed_once(known[source.degree - 1][this->degree - 1],
                      RefinementCase<dim>::isotropic_refinement,
                      [&] { return interpolation_matrix(source, *this); });
  }

  template <int dim>
  auto
  FE_HCTVirtual<dim>::get_data(const UpdateFlags      flags,
                               const Mapping<dim>    &mapping,
                               const Quadrature<dim> &quadrature,
                               ElementOutput &) const
    -> std::unique_ptr<ElementData>
  {
    AssertThrow(
      quadrature.size() > 0,
      ExcMessage("FE_HCTVirtual was given a quadrature rule without points. "
                 "Either that is a QGaussSimplex "
                 "of too high an order: use QHCT. Or the caller needs support "
                 "points, which the element "
                 "lacks from degree 2, since its inner unknowns are moments."));
    auto cache = std::make_unique<ShapeCache>(
      this->degree, requires_update_flags(flags), mapping);
    cache->add_points(quadrature, {quadrature.size()});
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
    AssertThrow(
      quadrature[0].size() > 0,
      ExcMessage("FE_HCTVirtual was given no points on a face. From degree 2, "
                 "deal.II gives an FESystem "
                 "of it no support points there, which "
                 "compute_no_normal_flux_constraints() and its kin need. "
                 "On a side along an axis, use interpolate_boundary_values() "
                 "with a ComponentMask."));

    // Each face comes in both directions.
    std::vector<unsigned int> sizes;
    for (unsigned int face_no = 0; face_no < 3; ++face_no)
      sizes.insert(sizes.end(),
                   2,
                   quadrature[quadrature.size() == 1 ? 0 : face_no].size());

    auto cache = std::make_unique<ShapeCache>(
      this->degree, requires_update_flags(flags), mapping);
    cache->add_points(QProjector<dim>::project_to_all_faces(
                        ReferenceCells::Triangle, quadrature),
                      sizes);
    return cache;
  }

  template <int dim>
  auto
  FE_HCTVirtual<dim>::get_subface_data(const UpdateFlags          flags,
                                       const Mapping<dim>        &mapping,
                                       const Quadrature<dim - 1> &quadrature,
                                       ElementOutput &) const
    -> std::unique_ptr<ElementData>
  {
    // An older mapping crashes on a subface before the element is called, so
    // this is the last chance to say why. It cannot always throw, since
    // FEInterfaceValues comes here on a conforming mesh too.
    AssertThrow(deal_ii_has_subfaces || !*has_met_hanging_nodes,
                ExcMessage("Before version 9.7, deal.II has no FESubfaceValues "
                           "on triangles. So KellyErrorEstimator "
                           "and FEInterfaceValues do not work with hanging "
                           "nodes. Use HctVem::estimate_flux_jumps(), or a new "
                           "element for a mesh without them."));

    auto cache = std::make_unique<ShapeCache>(
      this->degree, requires_update_flags(flags), mapping);
    if constexpr (deal_ii_has_subfaces)
      cache->add_points(QProjector<dim>::project_to_all_subfaces(
                          ReferenceCells::Triangle, quadrature),
                        std::vector<unsigned int>(12, quadrature.size()));
    return cache;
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
    fill(cell, 0, mapping, mapping_output, data, output);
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
    fill(cell,
         first_face_point(cell, face_no, quadrature),
         mapping,
         mapping_output,
         data,
         output);
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::fill_fe_subface_values(
    const CellIterator        &cell,
    const unsigned int         face_no,
    const unsigned int         subface_no,
    const Quadrature<dim - 1> &quadrature,
    const Mapping<dim>        &mapping,
    const MappingData &,
    const MappingOutput &mapping_output,
    const ElementData   &data,
    ElementOutput       &output) const
  {
    fill(cell,
         first_subface_point(cell, face_no, subface_no, quadrature.size()),
         mapping,
         mapping_output,
         data,
         output);
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::fill(const CellIterator  &cell,
                           const unsigned int   first_point,
                           const Mapping<dim>  &mapping,
                           const MappingOutput &mapping_output,
                           const ElementData   &data,
                           ElementOutput       &output) const
  {
    std::atomic<bool> &flag =
      OutputLayout::is_direct(&mapping_output, &output) ? role.was_alone :
                                                          role.was_in_system;
    if (!flag)
      flag = true;
    static_cast<const ShapeCache &>(data).fill(
      mapping, cell, first_point, role.was_in_system, mapping_output, output);
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::check_lines_are_oriented(
    const std::string &task,
    const std::string &cure,
    const unsigned int other_degree) const
  {
    // The direction of a line matters only if it has two or more unknowns.
    AssertThrow(
      std::max(this->degree, other_degree) <= 2 ||
        deal_ii_orients_lines(role.was_in_system || !role.was_alone),
      ExcMessage("deal.II must know the directions of lines to " + task +
                 " FE_HCTVirtual of degree 3 or more. Version 9.7 does. "
                 "Version 9.6 does outside an FESystem, which the element can "
                 "tell once the DoFHandler's copy of it has been "
                 "evaluated. Use " +
                 cure + "."));
  }

  template class FE_HCTVirtual<2>;
} // namespace HctVem
