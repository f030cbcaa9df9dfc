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
  using NeumannData =
    std::map<dealii::types::boundary_id, const dealii::Function<2> *>;

  /// @cond
  namespace internal
  {
    dealii::Vector<float>
    estimate_flux_jumps(const dealii::Mapping<2>    &mapping,
                        const dealii::DoFHandler<2> &dof_handler,
                        const EntryReader           &solution,
                        const NeumannData           &neumann,
                        const dealii::ComponentMask &mask,
                        const dealii::Function<2>   *coefficient);
  }
  /// @endcond

  /**
   * Error indicators in the manner of `KellyErrorEstimator`, which cannot be
   * used on triangles with hanging nodes. For a cell of degree k,
   * @f[ \eta_K^2 = \sum_e w_e \frac{|e|}{k\,a} \| [a \nabla u \cdot n] \|_e^2.
   * @f] The sum runs over the three edges inside the cell and the faces in
   * @p neumann with w = 1, and over the faces between cells with w = 1/2. Other
   * boundary faces, and those towards `FE_Nothing`, add nothing.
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
  template <typename VectorType>
  dealii::Vector<float>
  estimate_flux_jumps(const dealii::Mapping<2>    &mapping,
                      const dealii::DoFHandler<2> &dof_handler,
                      const VectorType            &solution,
                      const NeumannData           &neumann     = {},
                      const dealii::ComponentMask &mask        = {},
                      const dealii::Function<2>   *coefficient = nullptr)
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
