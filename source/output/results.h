#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/geometry.h"
#include "method/options.h"
#include "solver/options.h"

namespace HctVem
{
  using Figure = std::optional<double>;

  struct Seconds
  {
    double mesh     = 0;
    double setup    = 0;
    double assemble = 0;
    double solve    = 0;
    double analyse  = 0;
    double output   = 0;

    std::array<std::pair<const char *, double>, 6>
    phases() const
    {
      return {{{"mesh", mesh},
               {"setup", setup},
               {"assemble", assemble},
               {"solve", solve},
               {"analyse", analyse},
               {"output", output}}};
    }
  };

  /// What one solve gave.
  struct Record
  {
    MethodOptions method;
    unsigned int  cycle = 0;
    unsigned int  level = 0;
    std::size_t   cells = 0;
    std::size_t   dofs  = 0;

    Figure l2_error;
    Figure h1_error;
    Figure l2_interpolant_error;
    Figure h1_interpolant_error;
    Figure estimate;
    Figure condition_number;

    SolverReport        solver;
    std::vector<double> probes;
    double              integral = 0;
    double              energy   = 0;

    /// Without values if they are too uncertain.
    std::vector<std::pair<std::string, Figure>> fluxes;
    double                                      flux_uncertainty = 0;

    Seconds seconds;

    /// Why an adaptive run ended here, if it did.
    std::string stop;

    /// The names of the files written for this solve, if any.
    std::string solution_file;
    std::string mesh_file;

    /// Only ever printed beside our own figures.
    Figure published_l2;
    Figure published_h1;
    Figure published_condition_number;
  };

  /// A figure that falls as the mesh is refined.
  struct Measure
  {
    const char *key;
    const char *rate_key;
    const char *title;
    Figure Record::*figure;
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

  /// All solves of one parameter file. Those of one method and degree are
  /// consecutive.
  struct Results
  {
    /**
     * The order at which a figure falls up to a row: in the mesh width for
     * uniform refinement, and in the number of unknowns for adaptive.
     */
    Figure
    rate(std::size_t row, Figure Record::*figure) const;

    std::string           title;
    bool                  is_adaptive = false;
    std::vector<Position> probes;
    std::vector<Record>   records;

    bool is_complete = false;

    /// What ended an incomplete run, if that is known.
    std::string failure;
  };

  std::string
  to_json(const Results &results);

  std::string
  to_csv(const Results &results);
} // namespace HctVem
