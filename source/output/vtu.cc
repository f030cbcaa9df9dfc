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

    /// The arrays at the points. One pass over the cells fills several.
    class PointArrays
    {
    public:
      PointArrays(const Patches        &patches,
                  const PatchNumbering &numbering,
                  VtuDocument          &document)
        : patches(patches)
        , numbering(numbering)
        , document(document)
      {
      }

      /// Gives the components of some arrays on the lattices of a batch's
      /// patches.
      using Work =
        std::function<std::vector<Batch>(const CellPoints &, const Sampler &)>;

      /// Where patches share a point, it gets their mean if the values @p
      /// may_jump.
      void
      add(const std::vector<Equation::OutputField> &fields,
          const bool                                may_jump,
          Work                                      work)
      {
        Task &task = tasks.emplace_back(Task{std::move(work), may_jump, {}});
        for (const auto &[name, n] : fields)
          {
            // ParaView takes only three components for a vector.
            const int width = n == 2 ? 3 : static_cast<int>(n);
            double   *entries =
              document.add<double>(name, numbering.n_points, width).data();
            for (unsigned int i = 0; i < n; ++i)
              task.columns.emplace_back(entries + i, width);
          }
      }

      /// Those that were added since the last call.
      void
      fill(const Topology &topology)
      {
        std::vector<unsigned int> counts(numbering.n_points);
        topology.for_each_batch_exclusively([&](const CellBatch &cells) {
          const Sampler   &sampler = patches.sampler(cells);
          const CellPoints points(cells, patches.pieces(cells), sampler.points);
          const std::vector<Place> places = places_of(cells);
          for (const Place &place : places)
            ++counts[place.point];
          for (const Task &task : tasks)
            {
              auto column = task.columns.begin();
              for (const Batch &values : task.work(points, sampler))
                {
                  const auto [entries, step] = *column++;
                  for (const auto [point, index] : places)
                    entries[step * point] =
                      values.data()[index] +
                      (task.is_mean ? entries[step * point] : 0);
                }
            }
        });

        for (const Task &task : tasks)
          for (const auto &[entries, step] : task.columns)
            for (std::size_t p = 0; p < counts.size() && task.is_mean; ++p)
              entries[step * p] /= counts[p];
        tasks.clear();
      }

    private:
      struct Task
      {
        Work work;
        bool is_mean;

        /// For each component, its first entry and the step to the next.
        std::vector<std::pair<double *, std::size_t>> columns;
      };

      /// A point of the file, and where a Batch has its value.
      struct Place
      {
        std::size_t point;
        Index       index;
      };

      std::vector<Place>
      places_of(const CellBatch &cells) const
      {
        const std::size_t  n = patches.points.size();
        std::vector<Place> places;
        places.reserve(n_lanes * n * patches.pieces(cells).size());
        for (Index lane = 0; lane < cells.n_filled; ++lane)
          {
            const std::size_t *range =
              &numbering.first_patches[cells.number(lane)];
            Index index = lane;
            for (std::size_t i = range[0] * n; i < range[1] * n;
                 ++i, index += n_lanes)
              if (numbering.numbers[i] != none)
                places.push_back({numbering.numbers[i], index});
          }
        return places;
      }

      const Patches        &patches;
      const PatchNumbering &numbering;
      VtuDocument          &document;
      std::vector<Task>     tasks;
    };

    /// The components of a @p solution, and then perhaps those of its error.
    PointArrays::Work
    values_of(const Solution &solution, const bool with_error)
    {
      return [&solution, with_error](const CellPoints &points,
                                     const Sampler    &sampler) {
        const std::size_t  n = solution.components.size();
        std::vector<Batch> values(with_error ? 2 * n : n);
        for (std::size_t c = 0; c < n; ++c)
          {
            const Solution::Component &component = solution.components[c];
            values[c] = sampler.values(component.coefficients[points.cells]);
            if (with_error)
              values[n + c] =
                values[c] -
                component.data.exact_solution.unchecked_values(points);
          }
        return values;
      };
    }

    /// The attributes that tell ParaView the first of the @p fields of each
    /// kind.
    std::string
    roles_of(const std::vector<Equation::OutputField> &fields)
    {
      std::string text;
      for (const auto &[name, n] : fields)
        if (const std::string role = n == 1 ? " Scalars=\"" :
                                     n == 6 ? " Tensors=\"" :
                                              " Vectors=\"";
            text.find(role) == std::string::npos)
          text += concatenate(role, name, '"');
      return text;
    }

    void
    add_points(const Solutions      &solutions,
               const Patches        &patches,
               const PatchNumbering &numbering,
               VtuDocument          &document)
    {
      const Solution    &first    = solutions.first;
      const Equation    &equation = *first.problem.equation;
      const unsigned int n        = equation.n_components;
      PointArrays        arrays(patches, numbering, document);

      document.open("Points");
      arrays.add({{"position", 3}},
                 false,
                 [](const CellPoints &points, const Sampler &) {
                   return std::vector<Batch>(points.positions().begin(),
                                             points.positions().end());
                 });
      document.close();

      if (first.eigenvalue)
        {
          document.open("PointData", roles_of({{"mode_1", n}}));
          solutions.for_each([&](const std::size_t i, const Solution &mode) {
            arrays.add({{concatenate("mode_", i + 1), n}},
                       false,
                       values_of(mode, false));
            arrays.fill(first.layout->topology);
          });
        }
      else
        {
          std::vector<Equation::OutputField> all = equation.output_fields;
          all.insert(all.begin(), {"u", n});
          document.open("PointData", roles_of(all));
          const bool with_error =
            first.components[0].data.exact_solution.is_given();
          std::vector<Equation::OutputField> fields{{"u", n}};
          if (with_error)
            fields.push_back({"error", n});
          arrays.add(fields, false, values_of(first, with_error));
          arrays.add(equation.output_fields,
                     true,
                     [&](const CellPoints &points, const Sampler &sampler) {
                       return first.output(sampler, points);
                     });
          arrays.fill(first.layout->topology);
        }
      document.close();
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
  write_vtu(const Solutions           &solutions,
            const std::vector<double> *indicators,
            const bool                 shows_pieces,
            const std::string         &stem,
            ResultFolder              &folder)
  {
    const Solution     &solution     = solutions.first;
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
    add_points(solutions, patches, numbering, document);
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
