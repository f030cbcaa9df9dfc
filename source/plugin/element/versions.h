#pragma once

#include <deal.II/base/mpi.h>
#include <deal.II/base/qprojector.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>
#include <deal.II/hp/q_collection.h>

/// All that differs between the versions of deal.II.
namespace HctVem
{
  /**
   * Whether a cell lists the unknowns of each line in the cell's own direction.
   * Otherwise they come in the direction in which the line is stored.
   * deal.II 9.6 turns them, but not for the elements within an `FESystem`.
   */
  constexpr bool
  deal_ii_orients_lines(const bool is_in_system)
  {
    return DEAL_II_VERSION_GTE(9, 7, 0) ||
           (DEAL_II_VERSION_GTE(9, 6, 0) && !is_in_system);
  }

  /**
   * Whether an element is asked to fill an `FEValues` object's own arrays. An
   * `FESystem` hands its elements others, and gives them no other sign of
   * itself.
   */
  class OutputLayout : dealii::FEValuesBase<2>
  {
  public:
    static bool
    is_direct(const void *mapping_data, const void *element_data)
    {
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Winvalid-offsetof"
      return reinterpret_cast<std::uintptr_t>(mapping_data) -
               offsetof(OutputLayout, mapping_output) ==
             reinterpret_cast<std::uintptr_t>(element_data) -
               offsetof(OutputLayout, finite_element_output);
#pragma GCC diagnostic pop
    }
  };

  /// Whether `MappingFE` can evaluate on one half of a triangle's side.
  constexpr bool deal_ii_has_subfaces = DEAL_II_VERSION_GTE(9, 7, 0);

  template <typename TriangulationOrDoFHandler>
  auto
  communicator_of(const TriangulationOrDoFHandler &mesh)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return mesh.get_mpi_communicator();
#else
    return mesh.get_communicator();
#endif
  }

  /// Also in a program that has not started MPI.
  inline unsigned int
  n_ranks_of(const dealii::DoFHandler<2> &dof_handler)
  {
    return dealii::Utilities::MPI::job_supports_mpi() ?
             dealii::Utilities::MPI::n_mpi_processes(
               communicator_of(dof_handler)) :
             1;
  }

  /// Where a face's points start in `QProjector::project_to_all_faces()`.
  inline unsigned int
  first_face_point(const dealii::Triangulation<2>::cell_iterator &cell,
                   const unsigned int                             face,
                   const dealii::hp::QCollection<1>              &quadrature)
  {
    return dealii::QProjector<2>::DataSetDescriptor::face(
      dealii::ReferenceCells::Triangle,
      face,
#if DEAL_II_VERSION_GTE(9, 6, 0)
      cell->combined_face_orientation(face),
#else
      cell->face_orientation(face),
      false,
      false,
#endif
      quadrature);
  }

  /// The same in `QProjector::project_to_all_subfaces()`.
  inline unsigned int
  first_subface_point(
    [[maybe_unused]] const dealii::Triangulation<2>::cell_iterator &cell,
    [[maybe_unused]] const unsigned int                             face,
    [[maybe_unused]] const unsigned int                             subface,
    [[maybe_unused]] const unsigned int                             n_points)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return dealii::QProjector<2>::DataSetDescriptor::subface(
      dealii::ReferenceCells::Triangle,
      face,
      subface,
      cell->combined_face_orientation(face),
      n_points);
#else
    AssertThrow(
      false,
      dealii::ExcMessage(
        "deal.II has no FESubfaceValues on triangles before version 9.7."));
#endif
  }
} // namespace HctVem
