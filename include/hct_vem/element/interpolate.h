#pragma once

#include <deal.II/base/function.h>
#include <deal.II/fe/mapping.h>

#include <hct_vem/element/vector_access.h>

namespace HctVem
{
  /// @cond
  namespace internal
  {
    template <int dim>
    void
    interpolate(const dealii::Mapping<dim>    &mapping,
                const dealii::DoFHandler<dim> &dof_handler,
                const dealii::Function<dim>   &function,
                const EntryWriter             &set_owned);
  }
  /// @endcond

  /**
   * Set @p vector to the unknowns of @p function. Polynomials of the element's
   * degree are reproduced.
   *
   * The elements are FE_HCTVirtual, Lagrange elements, `FE_Nothing` or systems
   * of these. The vector has one entry for each unknown. If it is distributed,
   * only its owned entries are set. With hanging nodes or mixed degrees, call
   * `AffineConstraints::distribute()` afterwards.
   */
  template <typename VectorType, int dim = 2>
  void
  interpolate(const dealii::Mapping<dim>    &mapping,
              const dealii::DoFHandler<dim> &dof_handler,
              const dealii::Function<dim>   &function,
              VectorType                    &vector)
  {
    internal::write(vector, dof_handler, [&](const internal::EntryWriter &set) {
      internal::interpolate(mapping, dof_handler, function, set);
    });
  }
} // namespace HctVem
