#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "mesh/options.h"
#include "method/options.h"
#include "output/options.h"
#include "problem/problem_text.h"
#include "solver/options.h"

namespace HctVem
{
  /// The content of a parameter file. `--print-parameters` describes each.
  struct Parameters
  {
    /// Bound to this object.
    Keys
    keys()
    {
      Keys all;
      mesh.declare(all);
      discretizations.declare(all);
      problem.declare(all);
      refinement.declare(all);
      solver.declare(all);
      output.declare(all, problem.constants);
      return all;
    }

    std::filesystem::path file;

    MeshOptions       mesh;
    Discretizations   discretizations;
    ProblemText       problem;
    RefinementOptions refinement;
    SolverOptions     solver;
    OutputOptions     output;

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
                  const std::vector<std::string> &overrides,
                  const std::filesystem::path    &directory,
                  const std::filesystem::path    &subfolder);

  /// A parameter file with all defaults and their documentation.
  std::string
  document_parameters();
} // namespace HctVem
