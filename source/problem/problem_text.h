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

    /// All that may use a cell array.
    std::string
    coefficients() const
    {
      return diffusion + ' ' + reaction + ' ' + source + ' ' + density;
    }

    std::string  constants;
    std::string  diffusion = "1";
    std::string  reaction  = "0";
    std::string  source    = "0";
    std::string  point_sources;
    unsigned int n_eigenvalues = 0;
    std::string  density       = "1";
    std::string  exact_solution;
    std::string  exact_gradient;
    std::string  dirichlet;
    std::string  neumann;
    std::string  robin;
    std::string  periodic;
  };

  /// Compile the expressions, and attach them to the labels and cell arrays of
  /// @p mesh, which must outlive the result.
  Problem
  parse_problem(const ProblemText &text, const Mesh &mesh);
} // namespace HctVem
