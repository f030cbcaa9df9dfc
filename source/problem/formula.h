#pragma once

#include <muParser.h>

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
    /// The variables are x, y, z, nx, ny, nz, and then the cell arrays.
    static constexpr std::size_t first_array = 6;
    using Arrays                             = std::vector<const double *>;

    /// @p parser has evaluated its expression. Its variables are consecutive,
    /// from @p inputs on.
    Formula(const mu::Parser &parser, const double *inputs, Arrays arrays);

    void
    operator()(const Sites &sites, double *values) const;

  private:
    struct Operation
    {
      mu::ECmdCode code;

      /// The numbers of earlier operations.
      std::vector<Index> arguments;

      /// A constant, or a variable's number.
      double value = 0;

      mu::generic_callable_type function{};

      /// Whether the function takes any number of arguments.
      bool takes_list = false;
    };

    class Translator;

    /// Fill column @p number of @p table, [point][operation].
    void
    carry_out(Index number, const Sites &sites, Eigen::ArrayXXd &table) const;

    void
    call(Index number, Index n_points, Eigen::ArrayXXd &table) const;

    /// The last one gives the result.
    std::vector<Operation> operations;

    Arrays              arrays;
    mu::erased_fun_type sine;
    mu::erased_fun_type cosine;
  };
} // namespace HctVem
