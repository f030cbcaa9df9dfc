#pragma once

#include <muParser.h>

#include <map>

#include "problem/field.h"

namespace HctVem
{
  /**
   * muParser's compiled expression, carried out one operation at a time for
   * many points, where muParser itself takes one point at a time. A part that
   * is repeated is computed once. Safe to share among threads.
   */
  class Formula
  {
  public:
    /// The values of x, y, nx and ny.
    using Inputs = std::array<double, 4>;

    /// @p parser has evaluated its expression, with variables in @p inputs.
    Formula(const mu::Parser &parser, const Inputs &inputs);

    void
    operator()(const Sites &sites, double *values) const;

  private:
    struct Operation
    {
      mu::ECmdCode code;

      /// The numbers of earlier operations.
      std::vector<Index> arguments;

      /// A constant, or a variable's place in Inputs.
      double value = 0;

      mu::generic_callable_type function{};

      /// Whether the function takes any number of arguments.
      bool takes_list = false;
    };

    void
    translate(const mu::SToken &token, const Inputs &inputs);

    /// Push the result of @p operation on the top @p n_arguments of the stack.
    void
    push(Operation operation, std::size_t n_arguments);

    /// Fill column @p number of @p table, [point][operation].
    void
    carry_out(Index number, const Sites &sites, Eigen::ArrayXXd &table) const;

    void
    call(Index number, Index n_points, Eigen::ArrayXXd &table) const;

    std::vector<Operation> operations;

    /// The operations whose results are not yet used. In the end, the last.
    std::vector<Index> stack;

    /// Each operation's number, by everything that defines it.
    std::map<std::vector<std::uint64_t>, Index> numbers;

    mu::erased_fun_type sine;
    mu::erased_fun_type cosine;
  };
} // namespace HctVem
