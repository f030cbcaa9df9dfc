#pragma once

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/vector_operation.h>

#include <functional>

/// @cond
/// Lets compiled code work with any of deal.II's vectors.
namespace HctVem::internal
{
  using EntryReader = std::function<double(dealii::types::global_dof_index)>;
  using EntryWriter =
    std::function<void(dealii::types::global_dof_index, double)>;

  template <int dim>
  bool
  holds_on_all_ranks(bool                           condition,
                     const dealii::DoFHandler<dim> &dof_handler);

  template <typename VectorType, int dim>
  void
  check_size(const VectorType              &vector,
             const dealii::DoFHandler<dim> &dof_handler)
  {
    AssertThrow(
      vector.size() == dof_handler.n_dofs(),
      dealii::ExcDimensionMismatch(vector.size(), dof_handler.n_dofs()));
  }

  template <typename VectorType, int dim>
  EntryReader
  reader(const VectorType &vector, const dealii::DoFHandler<dim> &dof_handler)
  {
    check_size(vector, dof_handler);
    const bool is_readable =
      vector.has_ghost_elements() ||
      vector.locally_owned_elements().n_elements() == vector.size();
    AssertThrow(holds_on_all_ranks(is_readable, dof_handler),
                dealii::ExcMessage(
                  "On several ranks the vector needs its ghost entries."));
    return [&vector](const dealii::types::global_dof_index i) -> double {
      return vector(i);
    };
  }

  /// Call @p fill with an EntryWriter for the owned entries of @p vector.
  template <typename VectorType, int dim, typename Fill>
  void
  write(VectorType                    &vector,
        const dealii::DoFHandler<dim> &dof_handler,
        const Fill                    &fill)
  {
    check_size(vector, dof_handler);
    fill([&](const dealii::types::global_dof_index i, const double value) {
      vector(i) = value;
    });
    vector.compress(dealii::VectorOperation::insert);
  }
} // namespace HctVem::internal
/// @endcond
