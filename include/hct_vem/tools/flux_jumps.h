#pragma once

#include <deal.II/base/function.h>
#include <deal.II/fe/component_mask.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/vector.h>

#include <hct_vem/element/vector_access.h>

#include <map>

namespace HctVem
{
  /// The conditions a grad u . n = g, by boundary id.
  template <int dim>
  using NeumannFunctions =
    std::map<dealii::types::boundary_id, const dealii::Function<dim> *>;

  /// The name by which earlier programs know it.
  using NeumannData = NeumannFunctions<2>;

  /// @cond
  namespace internal
  {
    template <int dim>
    dealii::Vector<float>
    estimate_flux_jumps(const dealii::Mapping<dim>    &mapping,
                        const dealii::DoFHandler<dim> &dof_handler,
                        const EntryReader             &solution,
                        const NeumannFunctions<dim>   &neumann,
                        const dealii::ComponentMask   &mask,
                        const dealii::Function<dim>   *coefficient);
  }
  /// @endcond

  /**
   * Error indicators in the manner of `KellyErrorEstimator`, which cannot be
   * used on triangles with hanging nodes. For a cell of degree k,
   * @f[
   *   \eta_K^2 = \sum_e w_e \frac{h_e}{k\,a} \| [a \nabla u \cdot n] \|_e^2,
   * @f]
   * where h is the length of an edge, or the root of the area of a triangle.
   * The sum runs over the sides between the cell's pieces and the Neumann faces
   * with w = 1, and over the faces between cells with w = 1/2. Other boundary
   * faces, and those towards `FE_Nothing`, add nothing.
   *
   * @param mapping may be curved.
   * @param dof_handler may have mixed degrees and systems.
   * @param solution needs its ghost entries on several ranks.
   * @param neumann gives g, which the flux is compared with.
   * @param mask selects the components whose terms are added.
   * @param coefficient is a, with one component or one for each. It is 1 if
   *   missing, and may jump between cells.
   * @return an entry for each active cell, and zero on those of other ranks.
   */
  template <typename VectorType, int dim = 2>
  dealii::Vector<float>
  estimate_flux_jumps(
    const dealii::Mapping<dim>                       &mapping,
    const dealii::DoFHandler<dim>                    &dof_handler,
    const VectorType                                 &solution,
    const NeumannFunctions<dim>                      &neumann     = {},
    const dealii::ComponentMask                      &mask        = {},
    const typename NeumannFunctions<dim>::mapped_type coefficient = nullptr)
  {
    return internal::estimate_flux_jumps(
      mapping,
      dof_handler,
      internal::reader(solution, dof_handler),
      neumann,
      mask,
      coefficient);
  }
} // namespace HctVem
