#pragma once

#include <deal.II/base/function.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/vector_operation.h>

#include <functional>

namespace HctVem
{
  /// @cond
  namespace internal
  {
    void
    interpolate(const dealii::Mapping<2>          &mapping,
                const dealii::DoFHandler<2>       &dof_handler,
                const dealii::Function<2>         &function,
                const std::function<void(dealii::types::global_dof_index,
                                         double)> &set_owned);
  }
  /// @endcond

  /**
   * Set @p vector to the unknowns of @p function. Polynomials of the element's
   * degree are reproduced.
   *
   * The element is FE_HCTVirtual, or an `FESystem` of it and of Lagrange
   * elements. The vector has one entry for each unknown. If it is
   * distributed, only its owned entries are set.
   */
  template <typename VectorType>
  void
  interpolate(const dealii::Mapping<2>    &mapping,
              const dealii::DoFHandler<2> &dof_handler,
              const dealii::Function<2>   &function,
              VectorType                  &vector)
  {
    AssertThrow(
      vector.size() == dof_handler.n_dofs(),
      dealii::ExcDimensionMismatch(vector.size(), dof_handler.n_dofs()));
    internal::interpolate(mapping,
                          dof_handler,
                          function,
                          [&](const dealii::types::global_dof_index i,
                              const double value) { vector(i) = value; });
    vector.compress(dealii::VectorOperation::insert);
  }
} // namespace HctVem
