#include "study/study.h"

#include "analysis/fluxes.h"
#include "base/text.h"
#include "base/threads.h"
#include "mesh/read.h"
#include "mesh/refine.h"
#include "output/mesh_file.h"
#include "output/report.h"
#include "output/tables.h"
#include "output/vtu.h"
#include "solver/floating.h"

namespace HctVem
{
  namespace
  {
    std::string
    series_name(const MethodOptions &method)
    {
      return concatenate(method.name(), "-k", method.degree);
    }

    std::string
    mesh_file_name(const MethodOptions &method)
    {
      return "mesh-" + series_name(method) + ".msh";
    }

    /// Whether rounding has taken no more than the last digits of each cell's
    /// shape.
    bool
    is_resolved(const Mesh &mesh)
    {
      for (std::size_t c = 0; c < mesh.cells.size(); ++c)
        if (const Triangle cell = mesh.triangle(c);
            cell.area() / cell.diameter() < 10 * cell.resolution() + 1e-70)
          return false;
      return true;
    }

    /// Speak up if the solver's tolerance does not explain the @p uncertainty.
    void
    note_uncertain_fluxes(const double uncertainty, const SolverOptions &solver)
    {
      constexpr double limit = Fluxes::useless_uncertainty;
      if (uncertainty > std::clamp(1e3 * solver.tolerance, 1e-6, limit))
        solver.notify(
          "The fluxes are uncertain by " + format_figure("%.1e", uncertainty) +
          " of their size, and from " + format_figure("%.0e", limit) +
          " they are left out. A huge Diffusion or Robin alpha does that: use "
          "a Dirichlet condition, or measure u from its value there.");
    }
  } // namespace

  Study::Study(Parameters          given,
               const Communicator &communicator,
               std::ostream       &log)
    : parameters(std::move(given))
    , communicator(communicator)
    , limits(communicator)
    , log(log)
    , folder(parameters.directory)
  {
    results.title       = to_utf8(parameters.file.filename().string());
    results.is_adaptive = parameters.is_adaptive;
    results.probes      = parameters.probes;
    limit_threads(parameters.threads, communicator.n_on_machine());

    Stopwatch watch;
    first              = distribute([&] { return make_first_mesh(); });
    first_mesh_seconds = watch.lap();

    communicator.together([&] {
      problem = parse_problem(parameters.problem, first->local.mesh);
      problem.check(first->local.mesh);
      check_output_spares_input();
      if (!parameters.published_file.empty())
        published = with_context(parameters.published_file.string(), [&] {
          return PublishedTable(parameters.published_file,
                                parameters.published_table);
        });
    });

    for (const MethodOptions &method : parameters.discretizations())
      resolve(method, first->local);
    const bool floats =
      FloatingParts(first->local, problem, parameters.degrees[0]).any();
    communicator.together([&] {
      if (floats && parameters.wants_condition_number)
        refuse("Output/Condition number: with only Neumann conditions the "
               "matrix is singular, and has none.");
    });
    if (floats)
      notes.emplace_back(
        "Where only Neumann conditions hold, u is the solution of mean zero.");
  }

  Mesh
  Study::make_first_mesh()
  {
    Mesh mesh;
    if (parameters.geometry != Geometry::file)
      {
        check_size(generate_mesh(parameters.geometry, 1).size());
        mesh = generate_mesh(parameters.geometry, parameters.level);
        if (!parameters.mesh_file.empty())
          notes.emplace_back(
            "Mesh/File is not used, since Mesh/Geometry is not file.");
      }
    else
      {
        with_context(parameters.mesh_file.string(), [&] {
          const RawMesh raw = read_mesh_file(parameters.mesh_file);
          mesh              = build_mesh(raw);
          if (raw.has_curved_elements)
            notes.emplace_back("The mesh has elements of higher order. Only "
                               "their corner nodes are used.");
        });
        sort_mesh(mesh);
        check_size(mesh.size());
        for (unsigned int level = 1; level < parameters.level; ++level)
          mesh = refine_uniformly(mesh);
        if (mesh.n_parts > 1)
          notes.push_back(concatenate(
            "The mesh has ",
            mesh.n_parts,
            " parts that share no edge. Nothing flows between them."));
      }

    if (parameters.is_adaptive)
      start_from_longest_sides(mesh);
    return mesh;
  }

  void
  Study::check_size(MeshSize size) const
  {
    const unsigned int last_level =
      parameters.level + (parameters.is_adaptive ? 0 : parameters.cycles - 1);
    for (unsigned int level = 1; level < std::min(last_level, 400U); ++level)
      size = size.refined();
    for (const unsigned int degree : parameters.degrees)
      if (const std::string objection = limits.objection(size, degree);
          !objection.empty())
        refuse("on level ",
               last_level,
               ", ",
               objection,
               ". Lower Mesh/Level, Refinement/Cycles or the degree.");
  }

  void
  Study::check_output_spares_input() const
  {
    std::error_code ignored;
    if (std::filesystem::equivalent(
          parameters.file, folder.path / "parameters.prm", ignored) &&
        read_file(parameters.file, 1U << 20U).rfind(resolved_heading, 0) != 0)
      refuse("the results would replace this file. Choose another folder with "
             "--output.");
    for (const MethodOptions &method : parameters.discretizations())
      if (parameters.is_adaptive &&
          std::filesystem::equivalent(parameters.mesh_file,
                                      folder.path / mesh_file_name(method),
                                      ignored))
        refuse("the final mesh would replace Mesh/File. Choose another folder "
               "with --output.");
  }

  std::shared_ptr<const Study::Stage>
  Study::distribute(const std::function<Mesh()> &make_mesh) const
  {
    Mesh                               whole;
    std::vector<std::vector<Location>> probes;
    communicator.on_root([&] {
      whole  = make_mesh();
      probes = with_context("Output/Probes", [&] {
        return locate_probes(whole, parameters.probes);
      });
    });
    LocalMesh local(whole, communicator);
    return std::make_shared<const Stage>(Stage{
      std::move(whole), std::move(local), communicator.broadcast(probes)});
  }

  void
  Study::prepare_output() const
  {
    communicator.on_root([&] { folder.prepare(); });
    communicator.together([&] { folder.prepare(); });
  }

  void
  Study::run()
  {
    limit_threads(parameters.threads, communicator.n_on_machine());
    log << parameters.file.string() << '\n';
    for (const std::string &note : notes)
      log << "  Note: " << note << '\n';

    try
      {
        const std::vector<MethodOptions> methods = parameters.discretizations();
        for (const MethodOptions &method : methods)
          run_series(method, &method == &methods.back());
        results.is_complete = true;
        communicator.on_root([&] { write_results(); });
      }
    catch (const Error &error)
      {
        save_what_remains(error);
        throw;
      }
    folder.commit();

    for (const TextTable &table : make_tables(results))
      log << table;
    log << "\nResults are in " << folder.path.string()
        << "; open report.html there.\n"
        << std::endl;
  }

  void
  Study::run_series(const MethodOptions &method, const bool is_last_series)
  {
    SolverOptions solver = parameters.solver;
    solver.notify        = [&](const std::string &news) {
      log << "  Note: " << news << std::endl;
    };

    std::shared_ptr<const Stage> stage = first;
    double mesh_seconds                = std::exchange(first_mesh_seconds, 0);
    for (unsigned int cycle = 0; stage; ++cycle)
      {
        const unsigned int level =
          parameters.level + (parameters.is_adaptive ? 0 : cycle);
        const MeshSize &size = stage->local.whole_size;
        log << concatenate("  ",
                           method.name(),
                           ", degree ",
                           method.degree,
                           parameters.is_adaptive ? ", cycle " : ", level ",
                           parameters.is_adaptive ? cycle : level,
                           ": ",
                           size.cells,
                           " cells, ",
                           size.n_unknowns(method.degree),
                           " unknowns")
            << std::endl;

        // The step refers to its mesh.
        const std::shared_ptr<const Stage> current =
          std::exchange(stage, nullptr);
        Step step(current->local,
                  problem,
                  method,
                  solver,
                  parameters.wants_condition_number);
        step.analyse(current->probes);
        Record &record      = step.record;
        record.cycle        = cycle;
        record.level        = level;
        record.seconds.mesh = mesh_seconds;
        published.annotate(record);
        note_uncertain_fluxes(record.flux_uncertainty, solver);

        // From here on a failure keeps the row.
        Record   &kept = results.records.emplace_back(record);
        Stopwatch watch;
        if (parameters.is_adaptive)
          stage = adapt(*current, step);
        mesh_seconds = watch.lap();

        const bool is_last_cycle =
          parameters.is_adaptive ? !stage : cycle + 1 == parameters.cycles;
        if (is_last_cycle || !parameters.is_adaptive)
          write_solution(*current, step);
        if (is_last_cycle && is_last_series)
          pictures = draw_pictures(step.solved());
        record.seconds.output = watch.lap();
        kept                  = record;
        communicator.on_root([&] { write_results(); });
        kept.seconds.output += watch.lap();

        if (!is_last_cycle && !parameters.is_adaptive)
          stage = distribute([&] {
            return parameters.geometry == Geometry::file ?
                     refine_uniformly(current->whole) :
                     generate_mesh(parameters.geometry, level + 1);
          });
        mesh_seconds += watch.lap();
      }
  }

  std::shared_ptr<const Study::Stage>
  Study::adapt(const Stage &stage, Step &step) const
  {
    Record &record = step.record;
    Mesh    fine;
    if (record.estimate <= parameters.estimate_tolerance)
      record.stop = "tolerance";
    else if (static_cast<double>(record.dofs) > parameters.max_unknowns)
      record.stop = "size limit";
    else if (record.cycle + 1 == parameters.cycles)
      record.stop = "cycle count";
    else
      {
        const std::vector<double> indicators =
          stage.local.gather(step.indicators);
        communicator.on_root([&] {
          fine = bisect(stage.whole,
                        mark_bulk(indicators, parameters.bulk_fraction));
          if (!limits.objection(fine.size(), record.method.degree).empty())
            record.stop = "size limit";
          else if (!is_resolved(fine))
            record.stop = "precision of the coordinates";
        });
        record.stop = communicator.broadcast(record.stop);
      }

    if (record.stop.empty())
      return distribute([&] { return std::move(fine); });
    log << "  Refinement stopped at the " << record.stop
        << ", with the estimate " << format_figure("%.3e", record.estimate)
        << ".\n";
    return nullptr;
  }

  void
  Study::write_solution(const Stage &stage, Step &step)
  {
    Record           &record = step.record;
    const std::string stem   = concatenate(
      "solution-",
      series_name(record.method),
      parameters.is_adaptive ? "-final" : concatenate("-level", record.level));
    if (!parameters.omits_solution)
      record.solution_file =
        write_vtu(step.solved(),
                  record.estimate ? &step.indicators : nullptr,
                  stem,
                  folder);
    if (parameters.is_adaptive)
      {
        communicator.on_root([&] {
          folder.write(mesh_file_name(record.method), to_msh(stage.whole));
        });
        record.mesh_file = mesh_file_name(record.method);
      }
  }

  void
  Study::write_results()
  {
    // The small files go last when they say that the run is complete, and first
    // otherwise.
    const auto write_numbers = [&] {
      folder.write("convergence.csv", to_csv(results));
      folder.write("results.json", to_json(results));
    };
    if (!results.is_complete)
      write_numbers();
    folder.write("parameters.prm", parameters.resolved);
    folder.write("report.html",
                 to_html(results, parameters.resolved, pictures));
    if (results.is_complete)
      write_numbers();
  }

  void
  Study::save_what_remains(const Error &error)
  {
    if (results.records.empty() || !error.on_all_ranks)
      return;

    const bool rolls_back =
      communicator.any(error.bad_input && folder.has_replaced_files());
    results.is_complete = false;
    results.failure     = error.what();
    try
      {
        communicator.on_root([&] { write_results(); });
      }
    catch (const Error &)
      {
        // The first error is the one to report, and the files already say
        // "incomplete".
      }

    if (rolls_back)
      {
        folder.roll_back();
        log << "  The earlier results are kept. This run's rows are in "
            << (folder.path / ResultFolder::refused).string() << ".\n";
      }
  }
} // namespace HctVem
