#include "problem/formula.h"

#include <cstring>
#include <map>

#include "base/error.h"

namespace HctVem
{
  namespace
  {
    /// Few enough that the results of all operations stay in the cache.
    constexpr Index points_per_pass = 128;

    [[noreturn]] void
    refuse_form()
    {
      refuse("the operators and their arguments do not fit together.");
    }
  } // namespace

  /// From muParser's stack machine to numbered operations.
  class Formula::Translator
  {
  public:
    Translator(const mu::Parser &parser, const double *inputs)
    {
      // CMake has checked the headers' version.
      if (static const std::string version = parser.GetVersion(mu::pviBRIEF);
          version != mu::ParserVersion)
        fail("hct-vem was built with muParser ",
             mu::ParserVersion,
             " and runs with ",
             version,
             ". Build it again.");
      for (const mu::SToken *token = parser.GetByteCode().GetBase();
           token->Cmd != mu::cmEND;
           ++token)
        translate(*token, inputs);
      if (stack.size() != 1)
        refuse_form();

      for (Operation &operation : operations)
        if (operation.code == mu::cmFUNC)
          operation.known = &find_function(parser, operation.function);
    }

    std::vector<Operation> operations;

  private:
    void
    translate(const mu::SToken &token, const double *inputs);

    /// Push the result of @p operation on the top @p n_arguments of the stack.
    void
    push(Operation operation, std::size_t n_arguments);

    /// The operations whose results are not yet used.
    std::vector<Index> stack;

    /// Each operation's number, by everything that defines it.
    std::map<std::vector<std::uint64_t>, Index> numbers;
  };

  void
  Formula::Translator::translate(const mu::SToken &token, const double *inputs)
  {
    switch (token.Cmd)
      {
      case mu::cmVAL:
        return push({mu::cmVAL, {}, token.Val.data2}, 0);
      case mu::cmVAR:
        return push(
          {mu::cmVAR, {}, static_cast<double>(token.Val.ptr - inputs)}, 0);
      case mu::cmFUNC:
        if (token.Fun.argc == 0 || token.Fun.argc > 3)
          refuse("a function must have one, two or three arguments.");
        return push({mu::cmFUNC, {}, 0, token.Fun.cb, token.Fun.argc < 0},
                    std::abs(token.Fun.argc));
      case mu::cmIF:
      case mu::cmELSE:
        return; // both branches are computed, and cmENDIF chooses
      case mu::cmENDIF:
        return push({mu::cmENDIF, {}}, 3);
      default:
        if (token.Cmd > mu::cmLOR) // the last binary operator
          refuse_form();
        return push({token.Cmd, {}}, 2);
      }
  }

  void
  Formula::Translator::push(Operation operation, const std::size_t n_arguments)
  {
    if (stack.size() < n_arguments)
      refuse_form();
    operation.arguments.assign(stack.end() - static_cast<Index>(n_arguments),
                               stack.end());
    stack.resize(stack.size() - n_arguments);

    // std::pow() costs twenty products.
    if (const auto &arguments = operation.arguments;
        operation.code == mu::cmPOW &&
        operations[arguments[1]].code == mu::cmVAL)
      if (const double power = operations[arguments[1]].value;
          power == 2 || power == 3 || power == 4)
        {
          stack.insert(
            stack.end(), static_cast<std::size_t>(power), arguments[0]);
          for (int i = 1; i < power; ++i)
            push({mu::cmMUL, {}}, 2);
          return;
        }

    if (operation.code == mu::cmVAR)
      operation.variables =
        1U << std::min(static_cast<unsigned int>(operation.value), first_array);
    for (const Index argument : operation.arguments)
      operation.variables |= operations[argument].variables;

    std::vector<std::uint64_t> key{
      0,
      operation.code,
      reinterpret_cast<std::uintptr_t>(operation.function._pRawFun)};
    std::memcpy(key.data(), &operation.value, sizeof operation.value);
    key.insert(
      key.end(), operation.arguments.begin(), operation.arguments.end());

    const auto [known, is_new] = numbers.emplace(key, operations.size());
    if (is_new)
      operations.push_back(std::move(operation));
    stack.push_back(known->second);
  }

  Formula::Formula(const mu::Parser             &parser,
                   const double                 *inputs,
                   Arrays                        arrays,
                   std::shared_ptr<const double> clock)
    : operations(Translator(parser, inputs).operations)
    , arrays(std::move(arrays))
    , clock(std::move(clock))

  {
    // What does not depend on the point is computed now.
    Eigen::ArrayXXd table = Eigen::ArrayXXd::Zero(n_lanes, operations.size());
    for (Index number = 0; number < table.cols(); ++number)
      if (Operation &operation = operations[number];
          operation.code != mu::cmVAR &&
          std::all_of(
            operation.arguments.begin(),
            operation.arguments.end(),
            [&](const Index i) { return operations[i].code == mu::cmVAL; }))
        {
          carry_out(number, {{}, 1, {}}, table);
          operation = {mu::cmVAL, {}, table(0, number)};
        }
  }

  void
  Formula::operator()(const Sites &sites, double *values) const
  {
    // The kernels take whole lanes, and read the spare rows.
    const Index     n_rows = std::min(sites.size, points_per_pass);
    Eigen::ArrayXXd table((n_rows + n_lanes - 1) / n_lanes * n_lanes,
                          operations.size());
    table.bottomRows(table.rows() - n_rows) = 0;

    for (Index first = 0; first < sites.size; first += n_rows)
      {
        Sites some = sites;
        some.size  = std::min(n_rows, sites.size - first);
        for (const double *&coordinate : some.coordinates)
          coordinate += first;
        some.u = sites.u.from(first);
        some.times += sites.times != nullptr ? first : 0;
        for (Index number = 0; number < table.cols(); ++number)
          if (sites.times != nullptr ||
              (operations[number].variables & ~(1U << time)) != 0)
            carry_out(number, some, table);
          else if (first == 0) // it is the same at all points
            {
              carry_out(number, {{}, 1, {}}, table);
              table.col(number).setConstant(table(0, number));
            }
        std::copy_n(table.rightCols<1>().data(), some.size, values + first);
        if (some.u.slopes != Dependence().slopes)
          differentiate(some, table);
      }
  }

  Eigen::ArrayXXd
  Formula::trace(const Sites &sites) const
  {
    Eigen::ArrayXXd table =
      Eigen::ArrayXXd::Zero(sites.size + n_lanes, operations.size());
    for (Index number = 0; number < table.cols(); ++number)
      carry_out(number, sites, table);
    return table;
  }

  bool
  Formula::is_switch(const Index number) const
  {
    const Operation &operation = operations[number];
    return operation.code == mu::cmFUNC ?
             operation.known->kind != Function::smooth :
             operation.code <= mu::cmGT;
  }

  double
  Formula::branch(const Index            number,
                  const Eigen::ArrayXXd &table,
                  const Index            point) const
  {
    const Operation &operation = operations[number];
    if (operation.code != mu::cmFUNC ||
        operation.known->kind != Function::choice)
      return table(point, number);
    return static_cast<double>(std::find_if(operation.arguments.begin(),
                                            operation.arguments.end(),
                                            [&](const Index i) {
                                              return table(point, i) ==
                                                     table(point, number);
                                            }) -
                               operation.arguments.begin());
  }

  Eigen::ArrayXd
  Formula::partial(const Index            number,
                   const std::size_t      i,
                   const Eigen::ArrayXXd &table) const
  {
    const Operation &operation = operations[number];
    const auto       argument  = [&](const std::size_t j) {
      return table.col(operation.arguments[j]);
    };
    const auto constant = [&](const double value) {
      return Eigen::ArrayXd::Constant(table.rows(), value);
    };
    const auto by_points = [&](const Function &function) {
      Eigen::ArrayXd slopes(table.rows());
      Function::Call call{
        std::vector<double>(operation.arguments.size()), i, 0};
      for (Index point = 0; point < table.rows(); ++point)
        {
          for (std::size_t j = 0; j < call.arguments.size(); ++j)
            call.arguments[j] = argument(j)[point];
          call.result   = table(point, number);
          slopes[point] = function.partial(call);
        }
      return slopes;
    };

    switch (operation.code)
      {
      case mu::cmADD:
        return constant(1);
      case mu::cmSUB:
        return constant(i == 0 ? 1 : -1);
      case mu::cmMUL:
        return argument(1 - i);
      case mu::cmDIV:
        return (i == 0 ? Eigen::ArrayXd(constant(1)) :
                         Eigen::ArrayXd(-table.col(number))) /
               argument(1);
      case mu::cmPOW:
        return by_points(find_function("pow"));
      case mu::cmENDIF:
        return by_points(find_function("if"));
      case mu::cmFUNC:
        return by_points(*operation.known);
      default:
        return constant(0);
      }
  }

  void
  Formula::differentiate(const Sites &sites, const Eigen::ArrayXXd &table) const
  {
    // The derivative of the result by each operation. A factor of 0 wins, since
    // a branch that is not taken may be undefined, and since sqrt(ux^2) has no
    // better slope at 0.
    Eigen::ArrayXXd adjoints =
      Eigen::ArrayXXd::Zero(table.rows(), table.cols());
    adjoints.rightCols<1>() = 1;
    const auto uses_u       = [&](const Index number) {
      return (operations[number].variables & 15U << first_of_u) != 0;
    };
    for (Index number = table.cols() - 1; number >= 0; --number)
      {
        const Operation &operation = operations[number];
        const auto       own       = adjoints.col(number);
        for (std::size_t i = 0; i < operation.arguments.size(); ++i)
          if (uses_u(operation.arguments[i]))
            {
              const Eigen::ArrayXd factor = partial(number, i, table);
              adjoints.col(operation.arguments[i]) +=
                (own != 0 && factor != 0).select(own * factor, 0);
            }

        // An infinite slope, as that of sqrt(u) at 0, is of no use.
        if (operation.code == mu::cmVAR && uses_u(number))
          if (double *slopes =
                sites.u.slopes[static_cast<unsigned int>(operation.value) -
                               first_of_u])
            Eigen::ArrayXd::Map(slopes, sites.size) =
              own.isFinite().select(own, 0).head(sites.size);
      }
  }

  void
  Formula::carry_out(const Index      number,
                     const Sites     &sites,
                     Eigen::ArrayXXd &table) const
  {
    const Operation &operation = operations[number];
    auto             result    = table.col(number).head(sites.size);
    const auto       argument  = [&](const std::size_t i) {
      return table.col(operation.arguments[i]).head(sites.size);
    };
    const auto read = [&](const double *entries, const double otherwise) {
      if (entries != nullptr)
        result = Eigen::ArrayXd::Map(entries, sites.size);
      else
        result = otherwise;
    };
    const auto combine = [&](const auto &binary) {
      result = argument(0).binaryExpr(
        argument(1),
        [&](const double a, const double b) -> double { return binary(a, b); });
    };

    switch (operation.code)
      {
      case mu::cmVAL:
        result = operation.value;
        return;
      case mu::cmVAR:
        if (const auto d = static_cast<unsigned int>(operation.value);
            d < first_normal)
          read(sites.coordinates[d], NAN);
        else if (d < first_of_u)
          result = sites.normal[d - first_normal];
        else if (d < time)
          read(sites.u.values[d - first_of_u], NAN);
        else if (d == time)
          read(sites.times, *clock);
        else
          for (Index i = 0; i < sites.size; ++i)
            result[i] = arrays[static_cast<std::size_t>(operation.value) -
                               first_array][sites.origins[i % sites.n_origins]];
        return;
      case mu::cmADD:
        result = argument(0) + argument(1);
        return;
      case mu::cmSUB:
        result = argument(0) - argument(1);
        return;
      case mu::cmMUL:
        result = argument(0) * argument(1);
        return;
      case mu::cmDIV:
        result = argument(0) / argument(1);
        return;
      case mu::cmENDIF:
        result = (argument(0) != 0).select(argument(1), argument(2));
        return;
      case mu::cmPOW:
        return combine([](double a, double b) { return std::pow(a, b); });
      case mu::cmLE:
        return combine(std::less_equal<>());
      case mu::cmGE:
        return combine(std::greater_equal<>());
      case mu::cmNEQ:
        return combine(std::not_equal_to<>());
      case mu::cmEQ:
        return combine(std::equal_to<>());
      case mu::cmLT:
        return combine(std::less<>());
      case mu::cmGT:
        return combine(std::greater<>());
      case mu::cmLAND:
        return combine(std::logical_and<>());
      case mu::cmLOR:
        return combine(std::logical_or<>());
      default:
        return call(number, sites.size, table);
      }
  }

  void
  Formula::call(const Index      number,
                const Index      n_points,
                Eigen::ArrayXXd &table) const
  {
    const Operation &operation = operations[number];
    const auto      &function  = operation.function;
    const auto      &arguments = operation.arguments;
    double          *result    = table.col(number).data();

    static const Function &minus = find_function("-");
    if (operation.known == &minus)
      {
        table.col(number) = -table.col(arguments[0]);
        return;
      }
    if (const auto kernel = operation.known->kernel)
      return Kernels::evaluate(*kernel,
                               table.col(arguments[0]).data(),
                               table.rows() / n_lanes,
                               result);

    std::vector<double> list(arguments.size());
    for (Index point = 0; point < n_points; ++point)
      {
        for (std::size_t i = 0; i < list.size(); ++i)
          list[i] = table(point, arguments[i]);
        result[point] =
          operation.takes_list ?
            function.call_multfun(list.data(), static_cast<int>(list.size())) :
          list.size() == 1 ? function.call_fun<1>(list[0]) :
          list.size() == 2 ? function.call_fun<2>(list[0], list[1]) :
                             function.call_fun<3>(list[0], list[1], list[2]);
      }
  }
} // namespace HctVem
