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

    void
    add_modes(const std::vector<Solution> &modes,
              const Patches               &patches,
              const PatchNumbering        &numbering,
              VtuDocument                 &document)
    {
      document.open("PointData", R"( Scalars="mode_1")");
      for (std::size_t i = 0; i < modes.size(); ++i)
        {
          auto &mode = document.add<double>(concatenate("mode_", i + 1),
                                            numbering.n_points);
          modes[i].layout->topology.for_each_batch_exclusively(
            [&](const CellBatch &cells) {
              const Batch values =
                patches.sampler(cells).values(modes[i].coefficients[cells]);
              for_each_point(
                cells,
                patches,
                numbering,
                [&](const std::size_t p, const Index row, const Index lane) {
                  mode[p] = values(row, lane);
                });
            });
        }
      document.close();
    }

    /// At a point of several patches, the equation's fields are their means.
    void
    add_solution(const Solution       &solution,
                 const Patches        &patches,
                 const PatchNumbering &numbering,
                 VtuDocument          &document)
    {
      const RegionalField &exact    = solution.problem.exact_solution;
      const Equation      &equation = *solution.problem.equation;
      document.open("PointData",
                    concatenate(R"( Scalars="u" Vectors=")",
                                equation.output_fields[0].name,
                                '"'));
      auto &u = document.add<double>("u", numbering.n_points);

      // For each of Equation::output(), its first entry and the step to the
      // next.
      std::vector<std::pair<double *, std::size_t>> columns;
      for (const auto &[name, n] : equation.output_fields)
        {
          double *entries =
            document.add<double>(name, numbering.n_points, n).data();
          for (unsigned int i = 0; i < n; ++i)
            columns.emplace_back(entries + i, n);
        }

      auto *error = exact.is_given() ?
                      &document.add<double>("error", numbering.n_points) :
                      nullptr;
      document.close();

      std::vector<unsigned int> counts(numbering.n_points);
      solution.layout->topology.for_each_batch_exclusively(
        [&](const CellBatch &cells) {
          const Sampler &at     = patches.sampler(cells);
          const Pieces  &pieces = patches.pieces(cells);
          const Batch    values = at.values(solution.coefficients[cells]),
                      known =
                        error ?
                          exact.unchecked_values({cells, pieces, at.points}) :
                          Batch();
          const std::vector<Batch> fields = equation.output(
            {cells, pieces, at.points}, at.gradients(solution, cells, pieces));
          for_each_point(
            cells,
            patches,
            numbering,
            [&](const std::size_t p, const Index row, const Index lane) {
              u[p] = values(row, lane);
              for (std::size_t i = 0; i < columns.size(); ++i)
                columns[i].first[columns[i].second * p] += fields[i](row, lane);
              ++counts[p];
              if (error)
                (*error)[p] = u[p] - known(row, lane);
            });
        });
      for (const auto &[entries, step] : columns)
        for (std::size_t p = 0; p < counts.size(); ++p)
          entries[step * p] /= counts[p];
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
    if (solution.eigenvalue)
      add_modes(solutions, patches, numbering, document);
    else
      add_solution(solution, patches, numbering, document);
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
