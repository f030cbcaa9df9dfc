#include "study/result_writer.h"

#include "base/text.h"
#include "output/mesh_file.h"
#include "output/report.h"
#include "output/vtu.h"

namespace HctVem
{
  namespace
  {
    std::string
    series_name(const MethodOptions &method)
    {
      std::string name = concatenate(method.name(), "-k", method.degree);
      std::replace(name.begin(), name.end(), ' ', '-');
      return name;
    }

    std::string
    mesh_file_name(const MethodOptions &method, const std::string &extension)
    {
      return "mesh-" + series_name(method) + extension;
    }
  } // namespace

  ResultWriter::ResultWriter(const Parameters   &parameters,
                             const Communicator &communicator)
    : parameters(parameters)
    , communicator(communicator)
    , folder(parameters.output.directory)
  {
    results.title       = to_utf8(parameters.file.filename().string());
    results.is_adaptive = parameters.refinement.is_adaptive;

    communicator.together([&] {
      std::error_code ignored;
      if (std::filesystem::equivalent(
            parameters.file, folder.path / "parameters.prm", ignored) &&
          read_file(parameters.file, 1U << 20U).rfind(resolved_heading, 0) != 0)
        refuse(
          "the results would replace this file. Choose another folder with "
          "--output.");
      for (const MethodOptions &method : parameters.discretizations.all())
        for (const char *extension : {".msh", ".vtk"})
          if (parameters.refinement.is_adaptive &&
              std::filesystem::equivalent(parameters.mesh.file,
                                          folder.path /
                                            mesh_file_name(method, extension),
                                          ignored))
            refuse(
              "the final mesh would replace Mesh/File. Choose another folder "
              "with --output.");
    });
  }

  void
  ResultWriter::prepare() const
  {
    communicator.on_root([&] { folder.prepare(); });
    communicator.together([&] { folder.prepare(); });
  }

  void
  ResultWriter::write_solution(Analysis &analysis, const Mesh &mesh)
  {
    Record           &record = analysis.record;
    const std::string stem   = concatenate("solution-",
                                         series_name(record.method),
                                         parameters.refinement.is_adaptive ?
                                             "-final" :
                                             concatenate("-level", record.level));
    if (parameters.output.solution != SolutionFile::none)
      record.solution_file =
        write_vtu(analysis.solutions(),
                  record.estimate ? &analysis.indicators : nullptr,
                  parameters.output.solution == SolutionFile::pieces,
                  stem,
                  folder);
    if (parameters.refinement.is_adaptive)
      {
        communicator.on_root([&] {
          const SavedMesh file = to_mesh_file(mesh);
          record.mesh_file     = mesh_file_name(record.method, file.extension);
          folder.write(record.mesh_file, file.text);
        });
        record.mesh_file = communicator.broadcast(record.mesh_file);
      }
  }

  void
  ResultWriter::write_moment(Record &record, const Solution &solution)
  {
    if (record.history.size() == 1)
      n_moments = 0;
    if (const std::string stem = concatenate(
          "solution-", series_name(record.method), "-level", record.level);
        parameters.output.solution != SolutionFile::none)
      {
        record.series_file = stem + ".pvd";
        record.history.back().solution_file =
          write_vtu({solution},
                    nullptr,
                    parameters.output.solution == SolutionFile::pieces,
                    stem + format_figure("-%05.0f", record.history.size() - 1),
                    folder);
      }
    update_history(record);
  }

  void
  ResultWriter::update_history(const Record &record)
  {
    const auto start = std::chrono::steady_clock::now();
    if (record.history.size() == n_moments ||
        communicator.any(communicator.is_root() && start < next_update))
      return;
    n_moments          = record.history.size();
    results.unfinished = record;
    write_results();
    next_update = start + 10 * (std::chrono::steady_clock::now() - start);
  }

  void
  ResultWriter::write_results()
  {
    communicator.on_root([&] {
      // The small files go last when they say that the run is complete, and
      // first otherwise.
      const auto write_numbers = [&] {
        folder.write("convergence.csv", to_csv(results));
        if (const std::vector<const Record *> runs = results.in_time();
            !runs.empty())
          {
            folder.write("history.csv", history_to_csv(results));
            if (!runs.back()->series_file.empty())
              folder.write(runs.back()->series_file, to_pvd(*runs.back()));
          }
        folder.write("results.json", to_json(results));
      };
      if (!results.is_complete)
        write_numbers();
      folder.write("parameters.prm", parameters.resolved);
      folder.write("report.html",
                   to_html(results, parameters.resolved, pictures));
      if (results.is_complete)
        write_numbers();
    });
  }

  void
  ResultWriter::finish()
  {
    results.is_complete = true;
    write_results();
    folder.commit();
  }

  void
  ResultWriter::save_what_remains(const Error &error, std::ostream &log)
  {
    if ((results.records.empty() && !results.unfinished) || !error.on_all_ranks)
      return;

    const bool rolls_back =
      communicator.any(error.bad_input && folder.has_replaced_files());
    results.is_complete = false;
    results.failure     = error.what();
    try
      {
        write_results();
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
