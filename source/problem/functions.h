#pragma once

#include <muParser.h>

#include <optional>
#include <string>
#include <vector>

#include "base/kernels.h"

namespace HctVem
{
  /// What Formula must know of one of the expressions' functions, besides its
  /// values.
  struct Function
  {
    enum Kind
    {
      smooth,
      /// It is constant between its jumps.
      step,
      /// It has a kink where another of its arguments becomes the result.
      choice
    };

    struct Call
    {
      std::vector<double> arguments;

      /// The argument by which the derivative is taken.
      std::size_t by;

      double result;
    };

    double (*partial)(const Call &);
    Kind kind = smooth;

    /// If there is a kernel for many points.
    std::optional<Kernels::Elementary> kernel{};
  };

  const Function &
  find_function(const std::string &name);

  /// One that the @p parser has put into its bytecode.
  const Function &
  find_function(const mu::Parser                &parser,
                const mu::generic_callable_type &code);
} // namespace HctVem
