#pragma once

#include <chrono>

#include <ostream>

#include "analysis/analysis.h"
#include "output/folder.h"
#include "output/pictures.h"
#include "study/parameters.h"

namespace HctVem
{
  /// Keeps the output folder of a study up to date, and loses nothing on the
  /// way.
  class ResultWriter
  {
  public:
    /// Refuses a folder in which the results would replace an input. Writes no
    /// file.
    ResultWriter(const Parameters   &parameters,
                 const Communicator &communicator);

    /// Create the folder, and refuse it unless it can be written to.
    void
    prepare() const;

    /// Write the solution and, for an adaptive run, the root's @p mesh. Their
    /// names go into the record.
    void
    write_solution(Analysis &analysis, const Mesh &mesh);

    /// Write the solution of the last Moment of a run in time.
    void
    write_moment(Record &record, const Solution &solution);

    /// Write the results with the history of this unfinished run, if that has
    /// grown. It waits where writing would take over a tenth of the time.
    void
    update_history(const Record &record);

    /// Write the tables and the report, as far as `results` go.
    void
    write_results();

    /// Mark the results as complete, and drop the files that they replace.
    void
    finish();

    /// After an error, keep the finished rows and, if the input is at fault,
    /// the earlier results.
    void
    save_what_remains(const Error &error, std::ostream &log);

    Results                 results;
    std::optional<Pictures> pictures;

  private:
    const Parameters  &parameters;
    const Communicator communicator;
    ResultFolder       folder;

    /// For update_history(): the moments written, and when the next ones may
    /// be.
    std::size_t                           n_moments = 0;
    std::chrono::steady_clock::time_point next_update;
  };
} // namespace HctVem
