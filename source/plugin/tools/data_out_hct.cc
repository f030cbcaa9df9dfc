#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/hp/fe_values.h>

#include <hct_vem/tools/data_out_hct.h>

#include <list>

#include "plugin/element/cell_adapter.h"

namespace HctVem
{
  using namespace dealii;

  namespace
  {
    constexpr auto real_part =
      dealii::internal::DataOutImplementation::ComponentExtractor::real_part;

    /// The output of one vector at the points of each cell.
    template <int dim>
    class EntryValues
    {
    public:
      using DataEntry =
        dealii::internal::DataOutImplementation::DataEntryBase<dim, dim>;
      using ActiveCell = typename DoFHandler<dim>::active_cell_iterator;

      EntryValues(const DataEntry       &entry,
                  const Mapping<dim>    &mapping,
                  const Quadrature<dim> &points)
        : entry(entry)
        , flags(entry.postprocessor != nullptr ?
                  entry.postprocessor->get_needed_update_flags() :
                  update_values)
        , mappings(mapping)
        , fe_values(mappings,
                    entry.dof_handler->get_fe_collection(),
                    hp::QCollection<dim>(points),
                    flags | update_quadrature_points)
      {
        AssertThrow(
          !entry.is_complex_valued(),
          ExcMessage(
            "DataOutHCT and DataOutPieces need real vectors. Add the real "
            "and the imaginary part apart."));
      }

      /// [point][output variable]
      std::vector<Vector<double>>
      on(const TriaCell<dim> &place)
      {
        const ActiveCell cell(&place->get_triangulation(),
                              place->level(),
                              place->index(),
                              entry.dof_handler);
        fe_values.reinit(cell);
        const FEValues<dim> &values = fe_values.get_present_fe_values();

        const unsigned int n            = values.n_quadrature_points,
                           n_components = cell->get_fe().n_components();
        std::vector<Vector<double>> output(
          n, Vector<double>(entry.n_output_variables));
        if (entry.postprocessor == nullptr)
          entry.get_function_values(values, real_part, output);
        else if (n_components == 1)
          {
            DataPostprocessorInputs::Scalar<dim> inputs;
            inputs.solution_values.resize(n);
            inputs.solution_gradients.resize(n);
            inputs.solution_hessians.resize(n);
            fill(inputs, values, cell);
            entry.postprocessor->evaluate_scalar_field(inputs, output);
          }
        else
          {
            DataPostprocessorInputs::Vector<dim> inputs;
            inputs.solution_values.resize(n, Vector<double>(n_components));
            inputs.solution_gradients.resize(
              n, std::vector<Tensor<1, dim>>(n_components));
            inputs.solution_hessians.resize(
              n, std::vector<Tensor<2, dim>>(n_components));
            fill(inputs, values, cell);
            entry.postprocessor->evaluate_vector_field(inputs, output);
          }
        return output;
      }

    private:
      template <typename Inputs>
      void
      fill(Inputs              &inputs,
           const FEValues<dim> &values,
           const ActiveCell    &cell) const
      {
        if ((flags & update_values) != 0)
          entry.get_function_values(values, real_part, inputs.solution_values);
        if ((flags & update_gradients) != 0)
          entry.get_function_gradients(
            values, real_part, inputs.solution_gradients);
        if ((flags & update_hessians) != 0)
          entry.get_function_hessians(
            values, real_part, inputs.solution_hessians);
        inputs.evaluation_points = values.get_quadrature_points();
        inputs.template set_cell<dim>(
          typename DoFHandler<dim>::cell_iterator(cell));
      }

      const DataEntry                 &entry;
      const UpdateFlags                flags;
      const hp::MappingCollection<dim> mappings;
      hp::FEValues<dim>                fe_values;
    };

    /// Each piece has its own points, since gradients jump between them.
    Points
    patch_points(const unsigned int dim, const unsigned int n_subdivisions)
    {
      Points points;
      for (Simplex piece : simplex_pieces(dim))
        {
          // Viewers take a left-handed tetrahedron for one of negative volume.
          if (piece.signed_measure() < 0)
            std::swap(piece.corners[0], piece.corners[1]);
          for (const Position node : lattice(dim, n_subdivisions))
            points.push_back(just_inside(piece, piece.from_reference(node)));
        }
      return points;
    }
  } // namespace

  template <int dim>
  void
  DataOutPieces<dim>::build_patches(const Mapping<dim> &mapping,
                                    unsigned int        n_subdivisions)
  {
    AssertThrow(
      this->triangulation != nullptr,
      ExcMessage("The output has no mesh. Call attach_dof_handler() first."));
    this->validate_dataset_names();
    if (n_subdivisions == 0)
      for (const auto &entry : this->dof_data)
        n_subdivisions = std::max(
          n_subdivisions, entry->dof_handler->get_fe_collection().max_degree());
    n_subdivisions = std::max(n_subdivisions, 1U);

    const Quadrature<dim> points(
      to_points<dim>(patch_points(dim, n_subdivisions)));
    const auto            simplices = lattice_simplices(dim, n_subdivisions);
    const FE_Nothing<dim> nothing(ReferenceCells::get_simplex<dim>());
    FEValues<dim> geometry(mapping, nothing, points, update_quadrature_points);
    std::list<EntryValues<dim>> entries;
    for (const auto &entry : this->dof_data)
      entries.emplace_back(*entry, mapping, points);

    this->patches.clear();
    Matrix data(this->get_dataset_names().size(), points.size());
    for (const auto &cell : this->triangulation->active_cell_iterators())
      if (cell->is_locally_owned())
        {
          geometry.reinit(cell);
          Index row = 0;
          for (EntryValues<dim> &entry : entries)
            {
              const std::vector<Vector<double>> output = entry.on(cell);
              const Index                       n      = output[0].size();
              for (Index q = 0; q < data.cols(); ++q)
                data.col(q).segment(row, n) =
                  Eigen::VectorXd::Map(output[q].begin(), n);
              row += n;
            }
          for (const auto &entry : this->cell_data)
            data.row(row++).setConstant(
              entry->get_cell_data_value(cell->active_cell_index(), real_part));

          for (unsigned int first = 0; first < points.size();
               first += points.size() / (dim + 1))
            for (const auto &corners : simplices)
              {
                auto &patch          = this->patches.emplace_back();
                patch.patch_index    = this->patches.size() - 1;
                patch.reference_cell = ReferenceCells::get_simplex<dim>();
                patch.data.reinit(data.rows(), dim + 1);
                for (unsigned int v = 0; v <= dim; ++v)
                  {
                    patch.vertices[v] =
                      geometry.quadrature_point(first + corners[v]);
                    for (Index r = 0; r < data.rows(); ++r)
                      patch.data(r, v) =
                        static_cast<float>(data(r, first + corners[v]));
                  }
              }
        }
  }

  template <int dim>
  void
  DataOutPieces<dim>::build_patches(const unsigned int n_subdivisions)
  {
    build_patches(MappingFE<dim>(FE_SimplexP<dim>(1)), n_subdivisions);
  }

  template class DataOutPieces<2>;
  template class DataOutPieces<3>;
} // namespace HctVem
