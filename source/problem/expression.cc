#include "problem/expression.h"

#include <boost/algorithm/string/replace.hpp>

#include <cctype>

#include "base/error.h"
#include "base/text.h"
#include "problem/formula.h"

namespace HctVem
{
  namespace
  {
    constexpr const char *decimal_comma =
      "a comma separates lists, so write a decimal point in place of a decimal "
      "comma, and ; between components.";

    bool
    is_digit(const unsigned char c)
    {
      return std::isdigit(c) != 0;
    }

    bool
    is_name(const std::string &word)
    {
      return !word.empty() && !is_digit(word[0]) &&
             std::all_of(word.begin(), word.end(), [](const unsigned char c) {
               return std::isalnum(c) != 0 || c == '_';
             });
    }

    bool
    is_reserved(const std::string &name)
    {
      return name == "x" || name == "y" || name == "nx" || name == "ny" ||
             name == "pi";
    }

    constexpr std::array variable_names{
      "x", "y", "z", "nx", "ny", "nz", "u", "ux", "uy", "uz", "t"};

    /// Those that an expression may use, each with its place in Formula. A
    /// constant that is called like z, u or t keeps its meaning, and so does a
    /// cell array that is called like u or t.
    std::vector<std::pair<std::string, unsigned int>>
    list_variables(const Variables  &variables,
                   const Constants  &constants,
                   const CellArrays &arrays)
    {
      std::vector<std::pair<std::string, unsigned int>> list;
      const auto add = [&](const bool         is_there,
                           const unsigned int first,
                           const unsigned int n) {
        for (unsigned int i = first; i < first + n && is_there; ++i)
          if (constants.count(variable_names[i]) == 0 &&
              (i < Formula::first_of_u || arrays.count(variable_names[i]) == 0))
            list.emplace_back(variable_names[i], i);
      };
      add(true, 0, variables.n_coordinates);
      add(variables.has_normal, Formula::first_normal, variables.n_coordinates);
      add(variables.has_u, Formula::first_of_u, 1);
      add(variables.has_gradient,
          Formula::first_of_u + 1,
          variables.n_coordinates);
      add(variables.clock && !std::isnan(*variables.clock), Formula::time, 1);
      return list;
    }

    bool
    has_comma_between_digits(const std::string &text)
    {
      for (std::size_t i = 2; i < text.size(); ++i)
        if (is_digit(text[i - 2]) && text[i - 1] == ',' && is_digit(text[i]))
          return true;
      return false;
    }

    /// muParser would assign to x in `x = 1`, and would read `0 < x < 1` as
    /// `(0 < x) < 1`.
    void
    check_comparisons(std::string text)
    {
      for (const char *comparison : {"==", "<=", ">=", "!=", ">"})
        boost::replace_all(text, comparison, "<");
      if (text.find('=') != std::string::npos)
        refuse("= is not an operator. Compare with ==.");

      std::vector<unsigned int> counts{0}; // for each open parenthesis
      for (const char c : text)
        if (c == '(')
          counts.push_back(0);
        else if (c == ')' && counts.size() > 1)
          counts.pop_back();
        else if (std::string_view("&|?:,").find(c) != std::string_view::npos)
          counts.back() = 0;
        else if (c == '<' && ++counts.back() > 1)
          refuse("comparisons cannot be chained. Write 0 < x && x < 1.");
    }

    /// A parser and the variables that it reads.
    struct Compiler
    {
      Compiler(const std::string &text,
               const Constants   &constants,
               const Variables   &variables,
               const CellArrays  &given)
        : inputs(Formula::first_array + given.size())
      {
        define_functions(has_comma_between_digits(text));
        parser.ClearConst(); // muParser's _pi has only 13 digits
        parser.DefineConst("pi", M_PI);
        for (const auto &[name, value] : constants)
          parser.DefineConst(name, value);
        for (const auto &[name, place] :
             list_variables(variables, constants, given))
          parser.DefineVar(name, &inputs[place]);
        for (const auto &[name, values] : given)
          if (is_name(name) && !is_reserved(name) &&
              constants.count(name) == 0 && parser.GetVar().count(name) == 0 &&
              parser.GetFunDef().count(name) == 0)
            {
              parser.DefineVar(name,
                               &inputs[Formula::first_array + arrays.size()]);
              arrays.push_back(values.data());
            }
        // It would turn (3-x)/10 into -0.1*x + 0.3, which is negative at x = 3.
        parser.EnableOptimizer(false);
        parser.SetExpr(text);
      }

      Compiler(const Compiler &) = delete;
      Compiler &
      operator=(const Compiler &) = delete;

      /// Those that dealii::FunctionParser adds to muParser's.
      void
      define_functions(const bool may_have_decimal_comma)
      {
        parser.DefineFun(
          "if",
          +[](double test, double a, double b) { return test != 0 ? a : b; });
        parser.DefineFun(
          "pow", +[](double a, double b) { return std::pow(a, b); });
        parser.DefineFun(
          "int", +[](double a) { return std::round(a); });
        parser.DefineFun(
          "ceil", +[](double a) { return std::ceil(a); });
        parser.DefineFun(
          "floor", +[](double a) { return std::floor(a); });
        parser.DefineFun(
          "cot", +[](double a) { return 1 / std::tan(a); });
        parser.DefineFun(
          "csc", +[](double a) { return 1 / std::sin(a); });
        parser.DefineFun(
          "sec", +[](double a) { return 1 / std::cos(a); });
        parser.DefineFun(
          "erf", +[](double a) { return std::erf(a); });
        parser.DefineFun(
          "erfc", +[](double a) { return std::erfc(a); });
        parser.DefineFun(
          "log", +[](double a) { return std::log(a); });

        parser.DefineFun(
          "asinh", +[](double a) { return std::asinh(a); });

        // With any number of arguments, max(0,5, x) would pass for max(0, 5,
        // x).
        if (may_have_decimal_comma)
          {
            parser.DefineFun(
              "min", +[](double a, double b) { return std::min(a, b); });
            parser.DefineFun(
              "max", +[](double a, double b) { return std::max(a, b); });
            parser.DefineFun(
              "sum", +[](double a, double b) { return a + b; });
            parser.DefineFun(
              "avg", +[](double a, double b) { return (a + b) / 2; });
          }
      }

      mu::Parser          parser;
      std::vector<double> inputs;
      Formula::Arrays     arrays;
    };

    std::string
    explain(const mu::ParserError &error,
            const std::string     &text,
            const Constants       &constants,
            const Variables       &variables)
    {
      if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN)
        {
          const std::string word = trim(to_utf8(error.GetToken()));
          if (word == "t" && variables.clock)
            return "\"t\" is the time, which needs Time/End.";

          std::vector<std::string> names;
          for (const auto &variable : list_variables(variables, constants, {}))
            names.push_back(variable.first);
          names.emplace_back("pi");
          for (const auto &constant : constants)
            names.push_back(constant.first);
          const bool is_of_u =
            std::count(variable_names.begin() + Formula::first_of_u,
                       variable_names.begin() + Formula::time,
                       word) > 0;
          return "\"" + word +
                 "\" is unknown. Besides functions in lower case, it may use " +
                 join(names) +
                 (is_of_u ?
                    ". This key cannot depend on that. In the equation "
                    "diffusion, the coefficients and Source may use u and its "
                    "gradient. Neumann and Robin may use u." :
                  variables.n_coordinates > 0 && !variables.has_normal ?
                    ". Coefficients and Source may also use the cell arrays "
                    "that the mesh file has." :
                    ".");
        }
      if (has_comma_between_digits(text) &&
          (error.GetCode() == mu::ecTOO_MANY_PARAMS ||
           error.GetCode() == mu::ecUNEXPECTED_ARG))
        return decimal_comma +
               std::string(" Between arguments, put a space after the comma.");
      return to_utf8(error.GetMsg());
    }

    /// A cell array has NaN where the file gives no value. A comparison would
    /// hide that, so make the whole field NaN there.
    void
    pass_on_missing_values(const std::string         &name,
                           const std::vector<double> &array,
                           Field                     &field)
    {
      if (std::none_of(array.begin(), array.end(), [](const double value) {
            return std::isnan(value);
          }))
        return;
      field.name += " (whose cell array " + name + " lacks some values)";
      field.evaluate = [formula = std::move(field.evaluate),
                        given   = array.data()](const Sites &sites,
                                              double      *values) {
        formula(sites, values);
        for (Index i = 0; i < sites.size; ++i)
          if (std::isnan(given[sites.origins[i % sites.n_origins]]))
            values[i] = NAN;
      };
    }

    FieldPointer
    compile(const std::string &name,
            const std::string &text,
            const Constants   &constants,
            const Variables   &variables,
            const CellArrays  &arrays)
    {
      if (text.empty())
        refuse("an expression is missing.");
      check_comparisons(text);

      try
        {
          const Compiler compiler(text, constants, variables, arrays);
          const double   value = compiler.parser.Eval();
          if (compiler.parser.GetNumResults() != 1)
            refuse(decimal_comma);
          const auto formula =
            std::make_shared<const Formula>(compiler.parser,
                                            compiler.inputs.data(),
                                            compiler.arrays,
                                            variables.clock);
          if (const auto used = compiler.parser.GetUsedVar(); !used.empty())
            {
              Field field{name,
                          std::nullopt,
                          [formula](const Sites &sites, double *values) {
                            (*formula)(sites, values);
                          },
                          true};
              field.formula = formula;
              for (const auto &[variable, address] : used)
                if (const std::size_t place = address - compiler.inputs.data();
                    place >= Formula::first_array)
                  pass_on_missing_values(variable, arrays.at(variable), field);
                else if (place == Formula::time)
                  field.uses_time = true;
                else
                  {
                    field.is_cellwise = false;
                    if (place >= Formula::first_normal)
                      (place < Formula::first_of_u  ? field.uses_normal :
                       place == Formula::first_of_u ? field.uses_u :
                                                      field.uses_gradient) =
                        true;
                  }
              return std::make_shared<const Field>(std::move(field));
            }
          if (!std::isfinite(value))
            refuse("the value is not finite.");
          return constant_field(name, value);
        }
      catch (const mu::ParserError &error)
        {
          refuse(explain(error, text, constants, variables));
        }
    }
  } // namespace

  FieldPointer
  parse_expression(const std::string &name,
                   const std::string &text,
                   const Constants   &constants,
                   const Variables   &variables,
                   const CellArrays  &arrays)
  {
    std::string formula =
      boost::replace_all_copy(trim(unquote(text)), "**", "^");
    boost::replace_all(
      formula, "\u2212", "-"); // the minus sign of typeset text
    boost::replace_all(formula, "\t", " ");
    for (std::size_t before = 0;
         before !=
         formula.size();) // muParser wants none after a function's name
      {
        before = formula.size();
        boost::replace_all(formula, " (", "(");
      }

    if (formula.size() >= mu::MaxLenExpression)
      refuse("the expression has ",
             formula.size(),
             " characters, and must have under ",
             mu::MaxLenExpression,
             ". Put a table of values into a cell array of the mesh.");
    return with_context("in \"" + trim(text) + "\"", [&] {
      return compile(name, formula, constants, variables, arrays);
    });
  }

  double
  parse_value(const std::string &text, const Constants &constants)
  {
    return *parse_expression("", text, constants, {})->constant;
  }

  std::optional<Position>
  parse_point(const std::string &text,
              const Constants   &constants,
              const unsigned int dim)
  {
    const std::vector<std::string> coordinates = split(text, ',');
    if (coordinates.size() < std::max(dim, 2U) ||
        coordinates.size() > (dim > 0 ? dim : 3))
      return std::nullopt;
    Position point;
    for (unsigned int d = 0; d < coordinates.size(); ++d)
      point[d] = parse_value(coordinates[d], constants);
    return point;
  }

  Constants
  parse_constants(const std::string &text)
  {
    Constants constants;
    for (const std::string &entry : split(unquote(text), ','))
      {
        if (entry.empty())
          continue;
        const std::size_t equals = entry.find('=');
        if (equals == std::string::npos)
          refuse(
            "\"",
            entry,
            "\" is not of the form name = value. Is there a decimal comma?");

        const std::string name = trim(entry.substr(0, equals));
        if (!is_name(name))
          refuse(
            "\"", name, "\" is not a name of letters, digits and underscores.");
        if (is_reserved(name) || constants.count(name) > 0)
          refuse("the name ", name, " is already taken.");
        const double value = parse_value(entry.substr(equals + 1), constants);
        constants[name]    = value;
      }
    return constants;
  }
} // namespace HctVem
