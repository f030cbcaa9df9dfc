#pragma once

#include <muParser.h>

#include "problem/field.h"
#include "problem/functions.h"

namespace HctVem
{
  /**
   * muParser's compiled expression, carried out one operation at a time for
   * many points, where muParser itself takes one point at a time. A part that
   * is repeated is computed once. The derivatives by u and its gradient come
   * from one more pass, backwards. Safe to share among threads.
   */
  class Formula
  {
  public:
    /// The variables are x, y, z, nx, ny, nz, u, ux, uy, uz, t, and then the
    /// cell arrays.
    static constexpr unsigned int first_normal = 3, first_of_u = 6, time = 10,
                                  first_array = 11;
    using Arrays                              = std::vector<const double *>;

    /// @p parser has evaluated its expression. Its variables are consecutive,
    /// from @p inputs on.
    Formula(const mu::Parser             &parser,
            const double                 *inputs,
            Arrays                        arrays,
            std::shared_ptr<const double> clock);

    void
    operator()(const Sites &sites, double *values) const;

    /// The results of all operations, [point][operation], with spare rows.
    Eigen::ArrayXXd
    trace(const Sites &sites) const;

    /// Whether an operation can jump or have a kink.
    bool
    is_switch(Index number) const;

    /// For each operation, a bit for each variable that goes into it.
    std::vector<unsigned int>
    variables() const
    {
      std::vector<unsigned int> all(operations.size());
      std::transform(operations.begin(),
                     operations.end(),
                     all.begin(),
                     std::mem_fn(&Operation::variables));
      return all;
    }

    /// A number that changes where a switch flips, at a @p point of a trace().
    double
    branch(Index number, const Eigen::ArrayXXd &table, Index point) const;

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

      const Function *known = nullptr;

      /// A bit for each variable that goes into it. The arrays share one.
      unsigned int variables = 0;
    };

    class Translator;

    /// Fill column @p number of @p table, [point][operation].
    void
    carry_out(Index number, const Sites &sites, Eigen::ArrayXXd &table) const;

    void
    call(Index number, Index n_points, Eigen::ArrayXXd &table) const;

    /// The derivative of an operation by its argument @p i.
    Eigen::ArrayXd
    partial(Index number, std::size_t i, const Eigen::ArrayXXd &table) const;

    /// Fill in Dependence::slopes from the full @p table.
    void
    differentiate(const Sites &sites, const Eigen::ArrayXXd &table) const;

    /// The last one gives the result.
    std::vector<Operation> operations;

    Arrays                        arrays;
    std::shared_ptr<const double> clock;
  };
} // namespace HctVem
