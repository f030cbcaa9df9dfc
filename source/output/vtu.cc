#include "output/vtu.h"

#include "output/vtu_cells.h"
#include "output/vtu_document.h"
#include "system/traces.h"

namespace HctVem
{
  namespace
  {
    /// For each rank.
    constexpr double triangle_budget = 2e6;

    /// Call @p action(number of the point, row, lane) for the cells' lattices.
    template <typename Action>
    void
    for_each_point(const CellBatch      &cells,
                   const Patches        &patches,
                   const PatchNumbering &numbering,
                   const Action         &action)
    {

      for (Index lane = 0; lane < cells.n_filled; ++lane)
        {
          const auto n = static_cast<Index>(
            patches.split_for(cells.mesh.split(cells.number(lane)))
              .pieces.size() *
            patches.points.size());
          const unsigned int *numbers =
            &numbering.numbers[numbering.first_patches[cells.number(lane)] *
                               patches.points.size()];
          for (Index row = 0; row < n; ++row)
            if (numbers[row] != none)
              action(std::size_t(numbers[row]), row, lane);
        }
    }

    /// The components of an array at the points.
    class PointArray
    {
    public:
      /// ParaView takes only three components for a vector.
      PointArray(VtuDocument       &document,
                 const std::string &name,
                 const std::size_t  n_points,
                 const unsigned int n_components)
        : width(n_components == 2 ? 3 : n_components)
        , entries(document.add<double>(name, n_points, static_cast<int>(width))
                    .data())
      {
      }

      double &
      operator()(const std::size_t point, const std::size_t component) const
      {
        return entries[width * point + component];
      }

      const std::size_t width;

    private:
      double *entries;
    };

    /// Write a @p solution, or with @p as_error its difference from the exact
    /// one.
    void
    add_values(const std::string    &name,
               const bool            as_error,
               const Solution       &solution,
               const Patches        &patches,
               const PatchNumbering &numbering,
               VtuDocument          &document)
    {
      const PointArray array(
        document, name, numbering.n_points, solution.components.size());
      solution.layout->topology.for_each_batch_exclusively(
        [&](const CellBatch &cells) {
          const Sampler &at = patches.sampler(cells);
          for (const Solution::Component &component : solution.components)
            {
              Batch values = at.values(component.coefficients[cells]);
              if (as_error)
                values -= component.data.exact_solution.unchecked_values(
                  {cells, patches.pieces(cells), at.points});
              for_each_point(
                cells,
                patches,
                numbering,
                [&](const std::size_t p, const Index row, const Index lane) {
                  array(p, component.data.index) = values(row, lane);
                });
            }
        });
    }

    /// Equation::output_fields. At a point of several patches, each is their
    /// mean.
    void
    add_fields(const Solution       &solution,
               const Patches        &patches,
               const PatchNumbering &numbering,
               VtuDocument          &document)
    {
      const Equation &equation = *solution.problem.equation;
      std::vector<std::pair<PointArray, unsigned int>> columns;
      for (const auto &[name, n] : equation.output_fields)
        {
          const PointArray array(document, name, numbering.n_points, n);
          for (unsigned int i = 0; i < n; ++i)
            columns.emplace_back(array, i);
        }

      std::vector<unsigned int> counts(numbering.n_points);
      solution.layout->topology.for_each_batch_exclusively(
        [&](const CellBatch &cells) {
          const Sampler           &at     = patches.sampler(cells);
          const Pieces            &pieces = patches.pieces(cells);
          const std::vector<Batch> fields = equation.output(
            {cells, pieces, at.points}, at.gradients(solution, cells, pieces));
          for_each_point(
            cells,
            patches,
            numbering,
            [&](const std::size_t p, const Index row, const Index lane) {
              for (std::size_t i = 0; i < fields.size(); ++i)
                columns[i].first(p, columns[i].second) += fields[i](row, lane);
              ++counts[p];
            });
        });
      for (const auto &[array, i] : columns)
        for (std::size_t p = 0; p < counts.size(); ++p)
          array(p, i) /= counts[p];
    }

    void
    add_solutions(const std::vector<Solution> &solutions,
                  const Patches               &patches,
                  const PatchNumbering        &numbering,
                  VtuDocument                 &document)
    {
      const Solution   &first = solutions[0];
      const std::string role =
        first.components.size() == 1 ? " Scalars" : " Vectors";
      if (first.eigenvalue)
        {
          document.open("PointData", role + R"(="mode_1")");
          for (std::size_t i = 0; i < solutions.size(); ++i)
            add_values(concatenate("mode_", i + 1),
                       false,
                       solutions[i],
                       patches,
                       numbering,
                       document);
        }
      else
        {
          document.open("PointData",
                        role + R"(="u")" +
                          (first.problem.equation->is_diffusion() ?
                             R"( Vectors="gradient")" :
                             ""));
          add_values("u", false, first, patches, numbering, document);
          add_fields(first, patches, numbering, document);
          if (first.components[0].data.exact_solution.is_given())
            add_values("error", true, first, patches, numbering, document);
        }
      document.close();
    }

    void
    add_positions(const Solution       &solution,
                  const Patches        &patches,
                  const PatchNumbering &numbering,
                  VtuDocument          &document)
    {
      document.open("Points");
      auto &positions = document.add<double>("position", numbering.n_points, 3);
      document.close();
      solution.layout->topology.for_each_batch_exclusively(
        [&](const CellBatch &cells) {
          const VectorBatch places =
            patches.pieces(cells).positions(patches.sampler(cells).points);
          for_each_point(
            cells,
            patches,
            numbering,
            [&](const std::size_t p, const Index row, const Index lane) {
              for (std::size_t d = 0; d < places.size(); ++d)
                positions[3 * p + d] = places[d](row, lane);
            });
        });
    }

    void
    add_cells(const LocalMesh           &mesh,
              VtuCells                   cells,
              const std::vector<double> *indicators,
              VtuDocument               &document)
    {
      const std::size_t n = cells.types.size();
      document.open("Cells");
      document.add("connectivity", std::move(cells.connectivity));
      document.add("offsets", std::move(cells.offsets));
      document.add("types", std::move(cells.types));
      if (!cells.faces.empty())
        {
          document.add("faces", std::move(cells.faces));
          document.add("faceoffsets", std::move(cells.face_offsets));
        }
      document.close();

      document.open("CellData");
      auto &regions = document.add<std::int32_t>("region", n);
      auto &numbers = document.add<std::int32_t>("cell", n);
      auto *estimates =
        indicators ? &document.add<double>("estimate", n) : nullptr;
      document.close();

      for (std::size_t c = 0, t = 0; c < mesh.cells.size(); ++c)
        {
          const auto &groups = mesh.regions.sets[mesh.cells[c].region];
          const int   region =
            groups.empty() ? 0 : mesh.regions.groups[groups[0]].number;
          const double estimate = indicators ? std::sqrt((*indicators)[c]) : 0;
          for (; t < cells.ends[c]; ++t)
            {
              regions[t] = region;
              numbers[t] = mesh.numbers[c];
              if (estimates)
                (*estimates)[t] = estimate;
            }
        }
    }
  } // namespace

  std::string
  write_vtu(const std::vector<Solution> &solutions,
            const std::vector<double>   *indicators,
            const bool                   shows_pieces,
            const std::string           &stem,
            ResultFolder                &folder)
  {
    const Solution     &solution     = solutions[0];
    const LocalMesh    &mesh         = solution.mesh;
    const Communicator &communicator = mesh.communicator;
    const unsigned int  degree       = solution.method.unknowns.degree();
    const Patches       patches =
      mesh.dim == 3 ?
              Patches(
          solution, shows_pieces && solution.method.splits_simplices, degree) :
              Patches::within_budget(solution,
                               std::max(degree, mesh.has_curves ? 3U : 1U),
                               triangle_budget * communicator.size);
    const PatchNumbering numbering(
      solution, patches, mesh.dim == 3 && !shows_pieces);
    VtuCells cells(mesh, patches, numbering);

    VtuDocument document(numbering.n_points, cells.types.size());
    add_positions(solution, patches, numbering, document);
    add_solutions(solutions, patches, numbering, document);
    add_cells(mesh, std::move(cells), indicators, document);

    std::string piece = mesh.cells.empty() ?
                          "" :
                        communicator.size == 1 ?
                          stem + ".vtu" :
                          concatenate(stem, '.', communicator.rank, ".vtu");
    communicator.together([&] {
      if (!piece.empty())
        folder.write(piece, document.parts());
    });
    if (communicator.size == 1)
      return piece;

    const std::vector<std::string> pieces = communicator.gather(piece);
    communicator.on_root(
      [&] { folder.write(stem + ".pvtu", document.describe(pieces)); });
    return stem + ".pvtu";
  }
} // namespace HctVem
