#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/geometry.h"
#include "base/notes.h"
#include "method/options.h"
#include "postprocess/stresses.h"
#include "problem/equation.h"
#include "solver/options.h"

namespace HctVem
{
  constexpr std::array<const char *, 6> phases{
    {"mesh", "setup", "assemble", "solve", "analyse", "output"}};

  /// The order of a Record's stresses.
  constexpr std::array<const char *, 6> stress_names{
    {"xx", "yy", "zz", "xy", "yz", "xz"}};

  /// The figures at an output time.
  struct Moment
  {
    double                                        time;
    std::vector<Quantity>                         probes;
    double                                        integral;
    std::vector<std::pair<std::string, Quantity>> fluxes;

    /// If one was written.
    std::string solution_file{};
  };

  /// What one solve gave.
  struct Record
  {
    MethodOptions method;
    unsigned int  cycle = 0;
    unsigned int  level = 0;
    std::size_t   cells = 0;
    std::size_t   dofs  = 0;

    std::optional<double> l2_error;
    std::optional<double> h1_error;
    std::optional<double> l2_interpolant_error;
    std::optional<double> h1_interpolant_error;
    std::optional<double> estimate;
    std::optional<double> condition_number;

    /// The error as a share of the solution, or of the worst mode if there are
    /// modes.
    std::optional<double> relative_estimate;

    /// Estimate::share_of_variation(). Only a note tells it.
    double error_of_variation = 0;

    SolverReport          solver;
    std::vector<Quantity> probes;
    std::optional<double> energy;

    /// Of an elastic body. The stresses are those at the probes.
    std::vector<Quantity> stresses;
    std::optional<Peak>   largest_von_mises;
    std::vector<double>   frequencies;

    /// Empty where they have no meaning.
    Quantity integral;
    Quantity source_integral;

    /// Ascending. An eigenvalue problem has these in place of the figures of u.
    std::vector<double> eigenvalues;

    /// The estimated relative error of each.
    std::vector<double> eigenvalue_estimates;

    /// [mode][probe]
    std::vector<std::vector<Quantity>> mode_probes;

    /// Without values if they are too uncertain.
    std::vector<std::pair<std::string, Quantity>> fluxes;
    std::optional<double>                         flux_uncertainty;

    /// Of a problem that is not plain.
    std::optional<unsigned int> time_steps;
    std::optional<unsigned int> newton_steps;
    std::vector<Moment>         history;

    /// By phase. One that took no time may be missing.
    std::map<std::string, double> seconds;

    double
    seconds_of(const std::string &phase) const
    {
      return seconds.count(phase) > 0 ? seconds.at(phase) : 0;
    }

    /// Why an adaptive run ended here, if it did.
    std::string stop;

    /// The names of the files written for this solve, if any.
    std::string solution_file;
    std::string mesh_file;
    std::string series_file;

    /// Only ever printed beside our own figures.
    std::optional<double> published_l2;
    std::optional<double> published_h1;
    std::optional<double> published_condition_number;
  };

  /// A figure that falls as the mesh is refined.
  struct Measure
  {
    const char           *key;
    const char           *rate_key;
    const char           *title;
    std::optional<double> Record::*figure;
  };

  constexpr std::array<Measure, 5> measures{
    {{"l2_error", "l2_rate", "L2 error", &Record::l2_error},
     {"h1_error", "h1_rate", "H1 error", &Record::h1_error},
     {"l2_interpolant_error",
      "l2_interpolant_rate",
      "L2 to interpolant",
      &Record::l2_interpolant_error},
     {"h1_interpolant_error",
      "h1_interpolant_rate",
      "H1 to interpolant",
      &Record::h1_interpolant_error},
     {"estimate", "estimate_rate", "estimate", &Record::estimate}}};

  /// Those that the table and the plots show: both errors and the estimate.
  constexpr std::array<Measure, 3> main_measures{
    {measures[0], measures[1], measures[4]}};

  /// All solves of one parameter file. Those of one method and degree are
  /// consecutive.
  struct Results
  {
    /**
     * The order at which a figure falls up to a row: in the mesh width for
     * uniform refinement, and in the number of unknowns for adaptive.
     */
    std::optional<double>
    rate(std::size_t row, std::optional<double> Record::*figure) const;

    /// Whether a row is the last so far of its method and degree.
    bool
    ends_series(const std::size_t row) const
    {
      return row + 1 == records.size() || records[row + 1].cycle == 0;
    }

    /// Call @p action(suffix, number) for each component. The suffix is empty
    /// for a scalar, and otherwise the @p separator and the direction.
    void
    for_each_component(
      const Quantity    &quantity,
      const std::string &separator,
      const std::function<void(const std::string &, std::optional<double>)>
        &action) const;

    std::string           title;
    bool                  is_adaptive  = false;
    unsigned int          dim          = 2;
    unsigned int          n_components = 1;
    std::vector<Position> probes;
    std::vector<Record>   records;

    /// A run in time that has not reached its end.
    std::optional<Record> unfinished;

    /// Those of these with a history.
    std::vector<const Record *>
    in_time() const;

    bool has_velocity = false;

    /// A solve's note replaces an earlier one of its kind.
    Notes notes;

    bool is_complete = false;

    /// What ended an incomplete run, if that is known.
    std::string failure;
  };

  std::string
  to_json(const Results &results);

  std::string
  to_csv(const Results &results);

  /// A row for each Moment of each run.
  std::string
  history_to_csv(const Results &results);

  /// ParaView's list of a run's solution files.
  std::string
  to_pvd(const Record &record);
} // namespace HctVem
