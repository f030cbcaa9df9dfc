#pragma once

#include "base/keys.h"
#include "problem/problem.h"

namespace HctVem
{
  /// A problem as the user types it.
  struct ProblemText
  {
    void
    declare(Keys &keys);

    std::string constants;
    std::string diffusion = "1";
    std::string reaction  = "0";
    std::string source    = "0";
    std::string exact_solution;
    std::string exact_gradient;
    std::string dirichlet;
    std::string neumann;
    std::string robin;
  };

  /// Compile the expressions, and attach them to the labels of @p mesh.
  Problem
  parse_problem(const ProblemText &text, const Mesh &mesh);
} // namespace HctVem
