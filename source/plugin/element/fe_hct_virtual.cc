#include <deal.II/fe/fe_nothing.h>

#include <hct_vem/element/fe_hct_virtual.h>

#include <mutex>

#include "plugin/element/cell_adapter.h"
#include "plugin/element/scalar_element.h"
#include "plugin/element/shape_cache.h"
#include "plugin/element/transfer_matrices.h"

namespace HctVem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    FiniteElementData<dim>
    describe(const Unknowns &unknowns)
    {
      const ByEntity            sizes = entity_sizes(unknowns.degree());
      std::vector<unsigned int> per_object(sizes.begin(), sizes.begin() + dim);
      per_object.push_back(unknowns.n_interior());
      return {per_object,
              ReferenceCells::get_simplex<dim>(),
              1,
              unknowns.degree(),
              FiniteElementData<dim>::H1};
    }

    template <int dim>
    unsigned int
    n_on_boundary(const FiniteElement<dim> &element)
    {
      return element.n_dofs_per_cell() -
             element.template n_dofs_per_object<dim>();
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

    [[noreturn]] void
    refuse_transfer_in_solid()
    {
      AssertThrow(
        false,
        ExcMessage("FE_HCTVirtual<3> has no matrices to transfer between cells "
                   "or degrees. "
                   "Keep the old mesh, and pass its solution to "
                   "HctVem::interpolate() as a Functions::FEFieldFunction."));
    }

    template <int dim>
    void
    check_neighbor(const FiniteElement<dim> &element,
                   const FiniteElement<dim> &other)
    {
      if (dynamic_cast<const FE_Nothing<dim> *>(&other) != nullptr)
        return;
      AssertThrow(is_virtual(other),
                  ExcMessage("FE_HCTVirtual can be mixed with itself "
                             "and with FE_Nothing, but not with " +
                             other.get_name() + "."));
      // deal.II constrains faces, and would miss cells that share only a line.
      AssertThrow(dim == 2 || other.degree == element.degree,
                  ExcMessage("Neighbouring tetrahedra cannot have different "
                             "degrees of FE_HCTVirtual. Use one degree."));
    }

    /// The traces of @p element at the nodes of @p source, on the stretch of a
    /// line from @p start with the given length.
    FullMatrix<double>
    traces(const FiniteElement<2> &element,
           const FiniteElement<2> &source,
           const double            start,
           const double            length)
    {
      std::vector<double> nodes, points;
      for (const Position node : face_nodes(element))
        nodes.push_back(node.x);
      for (const Position node : face_nodes(source))
        points.push_back(start + length * node.x);
      return to_full_matrix(lagrange_values(nodes, points));
    }

    /// Neighbours with equally many unknowns on a line or face share them all.
    std::vector<std::pair<unsigned int, unsigned int>>
    identities(const unsigned int n, const unsigned int n_of_other)
    {
      std::vector<std::pair<unsigned int, unsigned int>> pairs;
      for (unsigned int i = 0; i < n && n == n_of_other; ++i)
        pairs.emplace_back(i, i);
      return pairs;
    }
  } // namespace

  template <int dim>
  FE_HCTVirtual<dim>::FE_HCTVirtual(const unsigned int degree)
    : FiniteElement<dim>(describe<dim>(element_unknowns(dim, degree)),
                         /* restriction is additive */ {true},
                         {ComponentMask(1, true)})
    , has_met_hanging_nodes(std::make_shared<std::atomic<bool>>(false))
  {
    // deal.II lists a face's inner nodes last.
    Points nodes = element_unknowns(dim, degree).nodes(dim - 1);
    std::rotate(nodes.begin(),
                nodes.begin() + this->template n_dofs_per_object<dim - 1>(),
                nodes.end());
    this->unit_face_support_points[0] = to_points<dim - 1>(nodes);

    // A triangular face always needs this to list its own lines.
    if constexpr (dim == 3 || deal_ii_orients_lines(dim, false))
      for (int i = 0, n = degree - 1; i < n; ++i)
        this->adjust_line_dof_index_for_line_orientation_table[i] =
          n - 1 - 2 * i;
    for (auto &table : this->adjust_quad_dof_index_for_face_orientation_table)
      protect_orientation_table(table);

    const Sampling sampling(*this);
    to_unknowns                      = to_full_matrix(sampling.to_unknowns);
    this->generalized_support_points = to_points<dim>(sampling.points);
    if (degree == 1)
      this->unit_support_points = this->generalized_support_points;
  }

  template <int dim>
  std::string
  FE_HCTVirtual<dim>::get_name() const
  {
    return concatenate("FE_HCTVirtual<", dim, ">(", this->degree, ")");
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
      modes(0, i) = i <= n_on_boundary(*this);
    return {modes, {0}};
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::convert_generalized_support_point_values_to_dof_values(
    const std::vector<Vector<double>> &support_point_values,
    std::vector<double>               &nodal_values) const
  {
    check_reference_order("interpolate with", "HctVem::interpolate()");

    // The nodes come first, and then the points for the moments.
    const unsigned int n_boundary = n_on_boundary(*this);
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
    check_neighbor(*this, other);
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
    check_neighbor(*this, other);
    return identities(1, other.n_dofs_per_vertex());
  }

  template <int dim>
  std::vector<std::pair<unsigned int, unsigned int>>
  FE_HCTVirtual<dim>::hp_line_dof_identities(
    const FiniteElement<dim> &other) const
  {
    check_neighbor(*this, other);
    return identities(this->n_dofs_per_line(), other.n_dofs_per_line());
  }

  template <int dim>
  std::vector<std::pair<unsigned int, unsigned int>>
  FE_HCTVirtual<dim>::hp_quad_dof_identities(const FiniteElement<dim> &other,
                                             const unsigned int) const
  {
    check_neighbor(*this, other);
    return identities(this->n_dofs_per_quad(), other.n_dofs_per_quad());
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::get_face_interpolation_matrix(
    const FiniteElement<dim> &source,
    FullMatrix<double>       &matrix,
    const unsigned int) const
  {
    check_neighbor(*this, source);
    if constexpr (dim == 2)
      matrix = traces(*this, source, 0, 1);
    else
      matrix = to_full_matrix(
        Matrix::Identity(source.n_dofs_per_face(), this->n_dofs_per_face()));
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::get_subface_interpolation_matrix(
    const FiniteElement<dim> &source,
    const unsigned int        subface,
    FullMatrix<double>       &matrix,
    const unsigned int) const
  {
    check_neighbor(*this, source);
    *has_met_hanging_nodes = true;
    if constexpr (dim == 3)
      refuse_hanging_nodes_in_solid();
    else
      matrix = traces(*this, source, 0.5 * subface, 0.5);
  }

  template <int dim>
  const FullMatrix<double> &
  FE_HCTVirtual<dim>::get_prolongation_matrix(
    const unsigned int child, const RefinementCase<dim> &refinement_case) const
  {
    if constexpr (dim == 3)
      refuse_transfer_in_solid();
    else
      {
        check_reference_order("transfer", "HctVem::SolutionTransferHCT");
        return computed_once(this->prolongation[refinement_case - 1][child],
                             refinement_case,
                             [&] { return prolongation_matrix(*this, child); });
      }
  }

  template <int dim>
  const FullMatrix<double> &
  FE_HCTVirtual<dim>::get_restriction_matrix(
    const unsigned int child, const RefinementCase<dim> &refinement_case) const
  {
    if constexpr (dim == 3)
      refuse_transfer_in_solid();
    else
      {
        check_reference_order("transfer", "HctVem::SolutionTransferHCT");
        return computed_once(this->restriction[refinement_case - 1][child],
                             refinement_case,
                             [&] { return restriction_matrix(*this, child); });
      }
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::get_interpolation_matrix(const FiniteElement<dim> &source,
                                               FullMatrix<double> &matrix) const
  {
    if constexpr (dim == 3)
      refuse_transfer_in_solid();
    else
      {
        check_neighbor(*this, source);
        check_reference_order(
          "transfer", "HctVem::SolutionTransferHCT", source.degree);

        // deal.II asks again for each cell.
        static std::array<std::array<FullMatrix<double>, max_degree>,
                          max_degree>
          known;
        if (is_virtual(source))
          matrix =
            computed_once(known[source.degree - 1][this->degree - 1],
                          RefinementCase<dim>::isotropic_refinement,
                          [&] { return interpolation_matrix(source, *this); });
      }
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
    auto cache = std::make_unique<ShapeCache<dim>>(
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

    // Each face comes in all orders of its vertices.
    std::vector<unsigned int> sizes;
    for (unsigned int face_no = 0; face_no <= dim; ++face_no)
      sizes.insert(sizes.end(),
                   dim == 2 ? 2 : 6,
                   quadrature[quadrature.size() == 1 ? 0 : face_no].size());

    auto cache = std::make_unique<ShapeCache<dim>>(
      this->degree, requires_update_flags(flags), mapping);
    cache->add_points(
      QProjector<dim>::project_to_all_faces(this->reference_cell(), quadrature),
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

    auto cache = std::make_unique<ShapeCache<dim>>(
      this->degree, requires_update_flags(flags), mapping);
    if constexpr (dim == 2 && deal_ii_has_subfaces)
      cache->add_points(QProjector<dim>::project_to_all_subfaces(
                          this->reference_cell(), quadrature),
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
         first_face_point<dim>(cell, face_no, quadrature),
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
    if constexpr (dim == 3)
      refuse_hanging_nodes_in_solid();
    else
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
    if constexpr (dim == 2)
      {
        std::atomic<bool> &flag =
          OutputLayout::is_direct(&mapping_output, &output) ?
            role.was_alone :
            role.was_in_system;
        if (!flag)
          flag = true;
      }
    static_cast<const ShapeCache<dim> &>(data).fill(
      mapping, cell, first_point, role.was_in_system, mapping_output, output);
  }

  template <int dim>
  void
  FE_HCTVirtual<dim>::check_reference_order(
    const std::string &task,
    const std::string &cure,
    const unsigned int other_degree) const
  {
    AssertThrow(
      has_reference_order(dim,
                          std::max(this->degree, other_degree),
                          role.was_in_system || !role.was_alone),
      ExcMessage(concatenate(
        "deal.II must know the directions of lines and faces to ",
        task,
        " ",
        get_name(),
        dim == 2 ?
          ". From degree 3 that needs version 9.7. "
          "Version 9.6 will do outside an FESystem, which the element can "
          "tell once the DoFHandler's copy of it has been evaluated" :
          ". At degree 3 that needs version 9.6, and from degree 4 no version "
          "will do",
        ". Use ",
        cure,
        ".")));
  }

  template class FE_HCTVirtual<2>;
  template class FE_HCTVirtual<3>;
} // namespace HctVem
