#pragma once

#include <functional>
#include <string>

#include "base/keys.h"

namespace HctVem
{
  enum class SolverType
  {
    automatic,
    iterative,
    direct
  };

  constexpr const char *
  krylov_method(const bool is_symmetric)
  {
    return is_symmetric ? "CG" : "GMRES";
  }

  /// How far an iterative method has got.
  struct Iteration
  {
    const char  *method;
    unsigned int step;

    /// The residual and the one that it aims at, as shares of the first. They
    /// are 0 if the method does not tell.
    double residual = 0;
    double goal     = 0;
  };

  struct SolverOptions
  {
    void
    declare(Keys &keys)
    {
      keys.add_choice("Solver/Type",
                      type,
                      {"auto", "iterative", "direct"},
                      "auto solves small systems directly, and also those on "
                      "which CG or GMRES stalls. For eigenvalues it is direct, "
                      "except in a large solid.");
      keys.add_number(
        "Solver/Tolerance",
        tolerance,
        [](double x) { return x >= 1e-20 && x < 1; },
        "from 1e-20 to below 1",
        "The relative residual at which these stop. For eigenvalues, about "
        "their relative error on the mesh.");
      keys.add_integer("Solver/Threads",
                       threads,
                       0,
                       1024,
                       "For each rank. 0 takes the rank's share of the cores.");
    }

    SolverType type = SolverType::automatic;

    /// For the residual, relative to that of the start.
    double tolerance = 1e-12;

    /// The relative error to which the direct solver refines.
    double direct_tolerance = 1e-13;

    unsigned int threads = 0;

    /// Is told each step.
    std::function<void(const Iteration &)> progress{};

    /// Is told the steps of Newton's method on a steady problem, and a change
    /// of the preconditioner.
    std::function<void(const std::string &)> log = [](const std::string &) {};

    /// Is told when the direct solver steps in, or cannot.
    std::function<void(const std::string &)> notify = [](const std::string &) {
    };
  };

  struct SolverReport
  {
    const char *
    name() const
    {
      return is_direct ? "direct" : "iterative";
    }

    /// Which solver gave the result.
    bool is_direct = false;

    /// Steps of the krylov_method().
    unsigned int iterations = 0;

    /// About the share of the solution that the solver has left open.
    double tolerance = 0;

    bool is_symmetric = true;
  };
} // namespace HctVem
