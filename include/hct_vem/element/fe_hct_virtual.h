#pragma once

#include <deal.II/fe/fe.h>

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#if defined(HCT_VEM_DEBUG) && HCT_VEM_DEBUG != defined(DEBUG)
#error                                                                         \
  "hct-vem was built for deal.II's other library (debug or release). Link only its own target."
#endif

/// The stabilizer-free virtual element of Xu and Zhang, for deal.II.
namespace HctVem
{
  /**
   * The stabilizer-free virtual element of degree k on triangles and
   * tetrahedra.
   *
   * Split a cell K at its barycentre. Let W be the continuous piecewise
   * polynomials of degree k on the dim + 1 pieces, and W0 those that vanish on
   * the boundary of K. The element's space is
   * @f[ V(K) = \{ v \in W : \exists p \in P_{k-2},\
   *     (\nabla v, \nabla w) = (p, w)\ \forall w \in W_0 \}. @f]
   * It contains P_k, and the global space is H1-conforming.
   *
   * The unknowns are the values at the vertices, at k - 1 Gauss-Lobatto points
   * of each line, and at (k-1)(k-2)/2 points inside each face of a tetrahedron.
   * A line or face stores them in the order of its own vertices. The rest are
   * the means of v times an orthonormal basis of P_{k-2}.
   *
   * The space depends on the shape of K, so there are no shape functions on
   * the reference cell: use `FEValues` with QHCT, or `FEFaceValues`. They give
   * values, gradients and, within each piece, Hessians. A curved mapping bends
   * the space of the straight simplex between the cell's vertices.
   *
   * In an `hp::FECollection`, a neighbour may be `FE_Nothing`. Triangles may
   * also have hanging nodes, and neighbours of any degree.
   */
  template <int dim>
  class FE_HCTVirtual : public dealii::FiniteElement<dim>
  {
    static_assert(dim == 2 || dim == 3,
                  "FE_HCTVirtual is for triangles and tetrahedra.");

  public:
    /// The element of a degree from 1 to 10, or to 6 on tetrahedra.
    explicit FE_HCTVirtual(unsigned int degree);

    /// `FE_HCTVirtual<dim>(degree)`.
    std::string
    get_name() const override;

    /// A copy of the element.
    std::unique_ptr<dealii::FiniteElement<dim>>
    clone() const override;

    /// The flags that the mapping must fill.
    dealii::UpdateFlags
    requires_update_flags(dealii::UpdateFlags flags) const override;

    /// Whether a shape function is non-zero somewhere on a face.
    bool
    has_support_on_face(unsigned int shape_index,
                        unsigned int face_index) const override;

    /// The unknowns that are one, rather than zero, for the function 1.
    std::pair<dealii::Table<2, bool>, std::vector<unsigned int>>
    get_constant_modes() const override;

    /**
     * The step behind `VectorTools::interpolate()`. Before deal.II 9.6, or 9.7
     * in an `FESystem`, it throws from degree 3, since it is not told the
     * directions of the cell's lines. On tetrahedra it also throws from
     * degree 4. HctVem::interpolate() always works.
     */
    void
    convert_generalized_support_point_values_to_dof_values(
      const std::vector<dealii::Vector<double>> &support_point_values,
      std::vector<double>                       &nodal_values) const override;

    /// True, so that deal.II calls get_subface_interpolation_matrix().
    bool
    hp_constraints_are_implemented() const override;

    /// The lower degree dominates. @p other is an FE_HCTVirtual or
    /// `FE_Nothing`.
    dealii::FiniteElementDomination::Domination
    compare_for_domination(const dealii::FiniteElement<dim> &other,
                           unsigned int codim) const override;

    /// Neighbours of any two degrees share the unknown at a vertex.
    std::vector<std::pair<unsigned int, unsigned int>>
    hp_vertex_dof_identities(
      const dealii::FiniteElement<dim> &other) const override;

    /// Neighbours of the same degree share the unknowns on a line.
    std::vector<std::pair<unsigned int, unsigned int>>
    hp_line_dof_identities(
      const dealii::FiniteElement<dim> &other) const override;

    /// And those inside a face of a tetrahedron.
    std::vector<std::pair<unsigned int, unsigned int>>
    hp_quad_dof_identities(const dealii::FiniteElement<dim> &other,
                           unsigned int face_no = 0) const override;

    /// This element's shape functions at the nodes of @p source on a face.
    void
    get_face_interpolation_matrix(const dealii::FiniteElement<dim> &source,
                                  dealii::FullMatrix<double>       &matrix,
                                  unsigned int face_no = 0) const override;

    /// The same at the nodes of @p source on one half of a face. Throws on
    /// tetrahedra.
    void
    get_subface_interpolation_matrix(const dealii::FiniteElement<dim> &source,
                                     unsigned int                      subface,
                                     dealii::FullMatrix<double>       &matrix,
                                     unsigned int face_no = 0) const override;

    /**
     * From a cell's unknowns to a child's. The spaces are not nested, so only
     * P_k is carried over exactly. Before deal.II 9.6, or 9.7 in an `FESystem`,
     * this throws from degree 3: use SolutionTransferHCT. On tetrahedra it
     * always throws.
     */
    const dealii::FullMatrix<double> &
    get_prolongation_matrix(
      unsigned int                       child,
      const dealii::RefinementCase<dim> &refinement_case =
        dealii::RefinementCase<dim>::isotropic_refinement) const override;

    /// A child's share of its parent's unknowns, with the same limits.
    const dealii::FullMatrix<double> &
    get_restriction_matrix(
      unsigned int                       child,
      const dealii::RefinementCase<dim> &refinement_case =
        dealii::RefinementCase<dim>::isotropic_refinement) const override;

    /// From the unknowns of @p source to this element's, with the same limits.
    void
    get_interpolation_matrix(const dealii::FiniteElement<dim> &source,
                             dealii::FullMatrix<double> &matrix) const override;

  private:
    /// From the values at the generalized support points to the unknowns.
    dealii::FullMatrix<double> to_unknowns;

    /// What `FEValues` has shown of this very object. A copy starts anew.
    struct Role
    {
      Role() = default;

      /// Forgets.
      Role(const Role &)
      {
      }

      std::atomic<bool> was_alone{false};
      std::atomic<bool> was_in_system{false};
    };
    mutable Role role;

    /// Throw unless deal.II is known to give this element's unknowns in the
    /// reference order.
    void
    check_reference_order(const std::string &task,
                          const std::string &cure,
                          unsigned int       other_degree = 0) const;

    /// Shared with all copies. See get_subface_data().
    std::shared_ptr<std::atomic<bool>> has_met_hanging_nodes;

    using CellIterator = typename dealii::Triangulation<dim>::cell_iterator;
    using ElementData  = typename dealii::FiniteElement<dim>::InternalDataBase;
    using MappingData  = typename dealii::Mapping<dim>::InternalDataBase;
    using MappingOutput =
      dealii::internal::FEValuesImplementation::MappingRelatedData<dim, dim>;
    using ElementOutput =
      dealii::internal::FEValuesImplementation::FiniteElementRelatedData<dim,
                                                                         dim>;

    using dealii::FiniteElement<dim>::get_face_data;
    using dealii::FiniteElement<dim>::fill_fe_face_values;

    void
    fill(const CellIterator         &cell,
         unsigned int                first_point,
         const dealii::Mapping<dim> &mapping,
         const MappingOutput        &mapping_output,
         const ElementData          &data,
         ElementOutput              &output) const;

    std::unique_ptr<ElementData>
    get_data(dealii::UpdateFlags            flags,
             const dealii::Mapping<dim>    &mapping,
             const dealii::Quadrature<dim> &quadrature,
             ElementOutput                 &output) const override;

    std::unique_ptr<ElementData>
    get_face_data(dealii::UpdateFlags                     flags,
                  const dealii::Mapping<dim>             &mapping,
                  const dealii::hp::QCollection<dim - 1> &quadrature,
                  ElementOutput &output) const override;

    std::unique_ptr<ElementData>
    get_subface_data(dealii::UpdateFlags                flags,
                     const dealii::Mapping<dim>        &mapping,
                     const dealii::Quadrature<dim - 1> &quadrature,
                     ElementOutput                     &output) const override;

    void
    fill_fe_values(const CellIterator                &cell,
                   dealii::CellSimilarity::Similarity similarity,
                   const dealii::Quadrature<dim>     &quadrature,
                   const dealii::Mapping<dim>        &mapping,
                   const MappingData                 &mapping_data,
                   const MappingOutput               &mapping_output,
                   const ElementData                 &data,
                   ElementOutput                     &output) const override;

    void
    fill_fe_face_values(const CellIterator                     &cell,
                        unsigned int                            face_no,
                        const dealii::hp::QCollection<dim - 1> &quadrature,
                        const dealii::Mapping<dim>             &mapping,
                        const MappingData                      &mapping_data,
                        const MappingOutput                    &mapping_output,
                        const ElementData                      &data,
                        ElementOutput &output) const override;

    void
    fill_fe_subface_values(const CellIterator                &cell,
                           unsigned int                       face_no,
                           unsigned int                       subface_no,
                           const dealii::Quadrature<dim - 1> &quadrature,
                           const dealii::Mapping<dim>        &mapping,
                           const MappingData                 &mapping_data,
                           const MappingOutput               &mapping_output,
                           const ElementData                 &data,
                           ElementOutput &output) const override;
  };
} // namespace HctVem
