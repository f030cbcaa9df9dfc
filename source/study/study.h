#pragma once

#include <ostream>

#include "output/folder.h"
#include "output/pictures.h"
#include "study/parameters.h"
#include "study/published.h"
#include "study/size_limits.h"
#include "study/step.h"

namespace HctVem
{
  /// All solves that one parameter file asks for.
  class Study
  {
  public:
    /// Read the mesh, and check all that can be checked without a solve. Writes
    /// no file.
    Study(Parameters          given,
          const Communicator &communicator,
          std::ostream       &log);

    void
    prepare_output() const;

    void
    run();

    Results results;

  private:
    /// A mesh, whole on the root and in shares on all ranks.
    struct Stage
    {
      Mesh                               whole;
      LocalMesh                          local;
      std::vector<std::vector<Location>> probes;
    };

    Mesh
    make_first_mesh();

    void
    check_size(MeshSize size) const;

    void
    check_output_spares_input() const;

    std::shared_ptr<const Stage>
    distribute(const std::function<Mesh()> &make_mesh) const;

    /// The cycles of one method and degree.
    void
    run_series(const MethodOptions &method, bool is_last_series);

    /// The next mesh of an adaptive run, or null and the reason in the step's
    /// record.
    std::shared_ptr<const Stage>
    adapt(const Stage &stage, Step &step) const;

    void
    write_solution(const Stage &stage, Step &step);

    void
    write_results();

    /// After an error, keep the finished rows and, if the input is at fault,
    /// the earlier results.
    void
    save_what_remains(const Error &error);

    const Parameters   parameters;
    const Communicator communicator;
    const SizeLimits   limits;
    std::ostream      &log;
    ResultFolder       folder;

    std::shared_ptr<const Stage> first;
    double                       first_mesh_seconds = 0;
    Problem                      problem;
    PublishedTable               published;
    std::optional<Pictures>      pictures;
    std::vector<std::string>     notes;
  };
} // namespace HctVem
