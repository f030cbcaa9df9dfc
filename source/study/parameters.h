#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "base/geometry.h"
#include "mesh/generate.h"
#include "method/options.h"
#include "problem/problem_text.h"
#include "solver/options.h"

namespace HctVem
{
  /// The content of a parameter file. `--print-parameters` describes each.
  struct Parameters
  {
    /// Each method with each degree.
    std::vector<MethodOptions>
    discretizations() const;

    std::filesystem::path file;

    Geometry              geometry = Geometry::irregular_square;
    std::filesystem::path mesh_file;
    unsigned int          level = 0;

    std::vector<MethodKind>   methods;
    std::vector<unsigned int> degrees;
    MethodOptions             method;

    ProblemText problem;

    bool         is_adaptive        = false;
    unsigned int cycles             = 0;
    double       bulk_fraction      = 0;
    double       estimate_tolerance = 0;
    double       max_unknowns       = 0;

    SolverOptions solver;
    unsigned int  threads = 0;

    std::filesystem::path directory;
    bool                  omits_solution = false;
    std::vector<Position> probes;
    bool                  wants_condition_number = false;
    std::filesystem::path published_file;
    unsigned int          published_table = 0;

    /// A parameter file that repeats the run from any folder.
    std::string resolved;
  };

  /// The first line of Parameters::resolved.
  constexpr std::string_view resolved_heading =
    "# Written by hct-vem. Run this file to repeat the run.\n";

  /**
   * Read @p file and then the @p overrides, each `Section/Key=value`. The
   * output goes to @p subfolder of @p directory, or of the file's own choice if
   * that is empty.
   */
  Parameters
  read_parameters(const std::filesystem::path    &file,
                  const std::vector<std::string> &overrides = {},
                  const std::filesystem::path    &directory = {},
                  const std::filesystem::path    &subfolder = {});

  /// A parameter file with all defaults and their documentation.
  std::string
  document_parameters();
} // namespace HctVem
