#pragma once

#include <functional>
#include <string>

namespace HctVem
{
  enum class SolverType
  {
    automatic,
    iterative,
    direct
  };

  struct SolverOptions
  {
    SolverType type = SolverType::automatic;

    /// For the residual, relative to that of the start.
    double tolerance = 1e-12;

    /// Is told when the solver changes its plan.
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

    /// Steps of the conjugate gradient method.
    unsigned int iterations = 0;
  };
} // namespace HctVem
