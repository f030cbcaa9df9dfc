#include "problem/functions.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/error.h"

namespace HctVem
{
  namespace
  {
    using Kernels::Elementary;
    using Call = const Function::Call &;

    double
    only(Call call)
    {
      return call.arguments[0];
    }

    double
    slope_of_power(Call call)
    {
      const double base = call.arguments[0], power = call.arguments[1];
      return call.by == 1 ? call.result * std::log(base) :
             power == 0   ? 0 :
                            power * std::pow(base, power - 1);
    }

    double
    slope_of_angle(Call call)
    {
      const double y = call.arguments[0], x = call.arguments[1];
      return (call.by == 0 ? x : -y) / (x * x + y * y);
    }

    double
    slope_of_extreme(Call call)
    {
      const auto &all = call.arguments;
      return std::find(all.begin(), all.end(), call.result) ==
                 all.begin() + static_cast<std::ptrdiff_t>(call.by) ?
               1 :
               0;
    }

    double
    slope_of_if(Call call)
    {
      return call.by == (only(call) != 0 ? 1U : 2U) ? 1 : 0;
    }

    constexpr Function logarithm_rule{[](Call c) { return 1 / only(c); }};
    constexpr Function sum_rule{[](Call) { return 1.; }};
    constexpr Function step_rule{[](Call) { return 0.; }, Function::step};
    constexpr Function extreme_rule{slope_of_extreme, Function::choice};
  } // namespace

  const Function &
  find_function(const std::string &name)
  {
    static const std::map<std::string, Function> functions{
      {"+", sum_rule},
      {"-", {[](Call) { return -1.; }}},
      {"sum", sum_rule},
      {"avg",
       {[](Call c) { return 1 / static_cast<double>(c.arguments.size()); }}},
      {"pow", {slope_of_power}},
      {"sqrt", {[](Call c) { return 0.5 / c.result; }}},
      {"exp",
       {[](Call c) { return c.result; },
        Function::smooth,
        Elementary::exponential}},
      {"ln", logarithm_rule},
      {"log", logarithm_rule},
      {"log2", {[](Call c) { return M_LOG2E / only(c); }}},
      {"log10", {[](Call c) { return M_LOG10E / only(c); }}},
      {"sin",
       {[](Call c) { return std::cos(only(c)); },
        Function::smooth,
        Elementary::sine}},
      {"cos",
       {[](Call c) { return -std::sin(only(c)); },
        Function::smooth,
        Elementary::cosine}},
      {"tan", {[](Call c) { return 1 + c.result * c.result; }}},
      {"cot", {[](Call c) { return -1 - c.result * c.result; }}},
      {"sec", {[](Call c) { return c.result * std::tan(only(c)); }}},
      {"csc", {[](Call c) { return -c.result / std::tan(only(c)); }}},
      {"asin", {[](Call c) { return 1 / std::cos(c.result); }}},
      {"acos", {[](Call c) { return -1 / std::sin(c.result); }}},
      {"atan", {[](Call c) { return 1 / (1 + only(c) * only(c)); }}},
      {"atan2", {slope_of_angle}},
      {"sinh", {[](Call c) { return std::cosh(only(c)); }}},
      {"cosh", {[](Call c) { return std::sinh(only(c)); }}},
      {"tanh", {[](Call c) { return 1 - c.result * c.result; }}},
      {"asinh", {[](Call c) { return 1 / std::cosh(c.result); }}},
      {"acosh", {[](Call c) { return 1 / std::sinh(c.result); }}},
      {"atanh", {[](Call c) { return 1 / (1 - only(c) * only(c)); }}},
      {"erf",
       {[](Call c) { return M_2_SQRTPI * std::exp(-only(c) * only(c)); }}},
      {"erfc",
       {[](Call c) { return -M_2_SQRTPI * std::exp(-only(c) * only(c)); }}},
      {"abs",
       {[](Call c) { return only(c) < 0 ? -1. : 1.; }, Function::choice}},
      {"min", extreme_rule},
      {"max", extreme_rule},
      {"if", {slope_of_if}},
      {"sign", step_rule},
      {"int", step_rule},
      {"rint", step_rule},
      {"floor", step_rule},
      {"ceil", step_rule}};

    const auto found = functions.find(name);
    if (found == functions.end())
      refuse("the function ", name, " is not supported.");
    return found->second;
  }

  const Function &
  find_function(const mu::Parser &parser, const mu::generic_callable_type &code)
  {
    for (const auto &[name, callback] : parser.GetFunDef())
      if (reinterpret_cast<mu::erased_fun_type>(callback.GetAddr()) ==
          code._pRawFun)
        return find_function(name);

    // The parser does not list its two signs.
    return find_function(code.call_fun<1>(1.) < 0 ? "-" : "+");
  }
} // namespace HctVem
