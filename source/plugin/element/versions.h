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
  template <int dim>
  using TriaCell = typename dealii::Triangulation<dim>::cell_iterator;

  /**
   * Whether a cell lists the unknowns of each line in the cell's own direction.
   * In the plane, deal.II 9.6 does not for the elements within an `FESystem`.
   */
  constexpr bool
  deal_ii_orients_lines(const unsigned int dim, const bool is_in_system)
  {
    return DEAL_II_VERSION_GTE(9, 7, 0) ||
           (DEAL_II_VERSION_GTE(9, 6, 0) && (dim == 3 || !is_in_system));
  }

  /**
   * Whether a cell lists the unknowns of a @p line against the order in which
   * they are stored. Older versions never do in the plane. In a tetrahedron
   * they go by `line_orientation()`, which there is often wrong.
   */
  template <int dim>
  bool
  deal_ii_turns_line(const TriaCell<dim> &cell,
                     const unsigned int   line,
                     const bool           is_stored_backwards,
                     const bool           is_in_system)
  {
    return deal_ii_orients_lines(dim, is_in_system) ?
             is_stored_backwards :
             dim == 3 && !cell->line_orientation(line);
  }

  /**
   * Make an element's @p table for the orientations of a triangular face safe.
   * Its zeros leave the face's unknowns as they are stored.
   *
   * It has six columns. But in deal.II 9.4 an `FESystem` copies eight from each
   * row, past the end of its own table. And before 9.6 a seventh is read where
   * a left-handed cell meets a right-handed one. A table with no rows is not
   * copied, and all reads go to its first eight entries. The debug library
   * would object to that, as it does to the overruns.
   */
  inline void
  protect_orientation_table([[maybe_unused]] dealii::Table<2, int> &table)
  {
#if !DEAL_II_VERSION_GTE(9, 6, 0) && !defined(DEBUG)
    struct WithoutRows : dealii::Table<2, int>
    {
      WithoutRows()
      {
        values.resize(8, 0);
      }
    };
    table = WithoutRows();
#endif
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
  template <int dim>
  unsigned int
  n_ranks_of(const dealii::DoFHandler<dim> &dof_handler)
  {
    return dealii::Utilities::MPI::job_supports_mpi() ?
             dealii::Utilities::MPI::n_mpi_processes(
               communicator_of(dof_handler)) :
             1;
  }

  /// Where a face's points start in `QProjector::project_to_all_faces()`.
  template <int dim>
  unsigned int
  first_face_point(const TriaCell<dim>                    &cell,
                   const unsigned int                      face,
                   const dealii::hp::QCollection<dim - 1> &quadrature)
  {
    return dealii::QProjector<dim>::DataSetDescriptor::face(
      cell->reference_cell(),
      face,
#if DEAL_II_VERSION_GTE(9, 6, 0)
      cell->combined_face_orientation(face),
#else
      cell->face_orientation(face),
      cell->face_flip(face),
      cell->face_rotation(face),
#endif
      quadrature);
  }

  /// The same in `QProjector::project_to_all_subfaces()`.
  inline unsigned int
  first_subface_point([[maybe_unused]] const TriaCell<2> &cell,
                      [[maybe_unused]] const unsigned int face,
                      [[maybe_unused]] const unsigned int subface,
                      [[maybe_unused]] const unsigned int n_points)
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
