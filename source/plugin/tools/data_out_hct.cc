#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/hp/fe_values.h>

#include <hct_vem/tools/data_out_hct.h>

#include <list>

#include "space/rules.h"

namespace HctVem
{
  using namespace dealii;

  namespace
  {
    using DataEntry =
      dealii::internal::DataOutImplementation::DataEntryBase<2, 2>;
    constexpr auto real_part =
      dealii::internal::DataOutImplementation::ComponentExtractor::real_part;

    /// The output of one vector at the points of each cell.
    class EntryValues
    {
    public:
      EntryValues(const DataEntry     &entry,
                  const Mapping<2>    &mapping,
                  const Quadrature<2> &points)
        : entry(entry)
        , flags(entry.postprocessor != nullptr ?
                  entry.postprocessor->get_needed_update_flags() :
                  update_values)
        , mappings(mapping)
        , fe_values(mappings,
                    entry.dof_handler->get_fe_collection(),
                    hp::QCollection<2>(points),
                    flags | update_quadrature_points)
      {
        AssertThrow(!entry.is_complex_valued(),
                    ExcMessage("DataOutHCT needs real vectors. Add the real "
                               "and the imaginary part apart."));
      }

      /// [point][output variable]
      std::vector<Vector<double>>
      on(const Triangulation<2>::cell_iterator &place)
      {
        const DoFHandler<2>::active_cell_iterator cell(
          &place->get_triangulation(),
          place->level(),
          place->index(),
          entry.dof_handler);
        fe_values.reinit(cell);
        const FEValues<2> &values = fe_values.get_present_fe_values();

        const unsigned int n            = values.n_quadrature_points,
                           n_components = cell->get_fe().n_components();
        std::vector<Vector<double>> output(
          n, Vector<double>(entry.n_output_variables));
        if (entry.postprocessor == nullptr)
          entry.get_function_values(values, real_part, output);
        else if (n_components == 1)
          {
            DataPostprocessorInputs::Scalar<2> inputs;
            inputs.solution_values.resize(n);
            inputs.solution_gradients.resize(n);
            inputs.solution_hessians.resize(n);
            fill(inputs, values, cell);
            entry.postprocessor->evaluate_scalar_field(inputs, output);
          }
        else
          {
            DataPostprocessorInputs::Vector<2> inputs;
            inputs.solution_values.resize(n, Vector<double>(n_components));
            inputs.solution_gradients.resize(
              n, std::vector<Tensor<1, 2>>(n_components));
            inputs.solution_hessians.resize(
              n, std::vector<Tensor<2, 2>>(n_components));
            fill(inputs, values, cell);
            entry.postprocessor->evaluate_vector_field(inputs, output);
          }
        return output;
      }

    private:
      template <typename Inputs>
      void
      fill(Inputs                             &inputs,
           const FEValues<2>                  &values,
           const DoFHandler<2>::cell_iterator &cell) const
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
        inputs.template set_cell<2>(cell);
      }

      const DataEntry               &entry;
      const UpdateFlags              flags;
      const hp::MappingCollection<2> mappings;
      hp::FEValues<2>                fe_values;
    };

    /// Each piece has its own points, since gradients jump between them.
    Quadrature<2>
    patch_points(const unsigned int n_subdivisions)
    {
      std::vector<Point<2>> points;
      for (const Simplex &piece : simplex_pieces(2))
        for (const Position node : lattice(2, n_subdivisions))
          {
            const Position point =
              just_inside(piece, piece.from_reference(node));
            points.emplace_back(point.x, point.y);
          }
      return {points};
    }
  } // namespace

  void
  DataOutHCT::build_patches(const Mapping<2> &mapping,
                            unsigned int      n_subdivisions)
  {
    AssertThrow(
      triangulation != nullptr,
      ExcMessage("DataOutHCT has no mesh. Call attach_dof_handler() first."));
    this->validate_dataset_names();
    if (n_subdivisions == 0)
      for (const auto &entry : dof_data)
        n_subdivisions = std::max(
          n_subdivisions, entry->dof_handler->get_fe_collection().max_degree());
    n_subdivisions = std::max(n_subdivisions, 1U);

    const Quadrature<2> points    = patch_points(n_subdivisions);
    const auto          triangles = lattice_simplices(2, n_subdivisions);
    const FE_Nothing<2> nothing(ReferenceCells::Triangle);
    FEValues<2> geometry(mapping, nothing, points, update_quadrature_points);
    std::list<EntryValues> entries;
    for (const auto &entry : dof_data)
      entries.emplace_back(*entry, mapping, points);

    patches.clear();
    Matrix data(get_dataset_names().size(), points.size());
    for (const auto &cell : triangulation->active_cell_iterators())
      if (cell->is_locally_owned())
        {
          geometry.reinit(cell);
          Index row = 0;
          for (EntryValues &entry : entries)
            {
              const std::vector<Vector<double>> output = entry.on(cell);
              const Index                       n      = output[0].size();
              for (Index q = 0; q < data.cols(); ++q)
                data.col(q).segment(row, n) =
                  Eigen::VectorXd::Map(output[q].begin(), n);
              row += n;
            }
          for (const auto &entry : cell_data)
            data.row(row++).setConstant(
              entry->get_cell_data_value(cell->active_cell_index(), real_part));

          for (unsigned int first = 0; first < points.size();
               first += points.size() / 3)
            for (const auto &corners : triangles)
              {
                Patch &patch         = patches.emplace_back();
                patch.patch_index    = patches.size() - 1;
                patch.reference_cell = ReferenceCells::Triangle;
                patch.data.reinit(data.rows(), 3);
                for (unsigned int v = 0; v < 3; ++v)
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

  void
  DataOutHCT::build_patches(const unsigned int n_subdivisions)
  {
    build_patches(MappingFE<2>(FE_SimplexP<2>(1)), n_subdivisions);
  }
} // namespace HctVem
