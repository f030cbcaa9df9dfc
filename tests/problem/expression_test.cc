// Expressions against the same arithmetic in C++, and against muParser's own
// evaluation.

#include <gmock/gmock.h>

#include <hwy/targets.h>

#include <muParser.h>

#include <random>

#include "base/error.h"
#include "problem/expression.h"

namespace HctVem
{
  namespace
  {
    using Values = Eigen::ArrayXd;

    const Position normal{0.6, -0.8};

    Values
    evaluate(const std::string &text, const Values &x, const Values &y)
    {
      Values values(x.size());
      parse_expression("f", text, {{"a", 1.5}}, {2, true})
        ->evaluate({{{x.data(), y.data(), y.data()}}, x.size(), normal},
                   values.data());
      return values;
    }

    struct Term
    {
      std::string text;
      Values      values;
    };

    /// Variables, constants, and the powers that become products.
    std::vector<Term>
    simple_terms(const Values &x, const Values &y)
    {
      const Values one = Values::Ones(x.size());
      return {{"x", x},
              {"y", y},
              {"nx", normal.x * one},
              {"ny", normal.y * one},
              {"a", 1.5 * one},
              {"0", 0 * one},
              {"(2*x - 0.5)", 2 * x - 0.5},
              {"(x^2)", x.square()},
              {"(y^3)", y.cube()},
              {"(x^4)", x.square().square()}};
    }

    /// What each operator and each kind of function makes of three terms.
    std::vector<Term>
    combinations(const Term &first, const Term &second, const Term &third)
    {
      const auto &[p, u] = first;
      const auto &[q, v] = second;
      const auto &[r, w] = third;
      const auto infix   = [&](const std::string &sign, const auto &values) {
        return Term{"(" + first.text + sign + second.text + ")",
                    values.template cast<double>()};
      };
      const std::string all = "(" + p + ", " + q + ", " + r + ")";

      return {
        infix(" + ", u + v),
        infix(" - ", u - v),
        infix(" * ", u * v),
        infix(" < ", u < v),
        infix(" > ", u > v),
        infix(" <= ", u <= v),
        infix(" >= ", u >= v),
        infix(" == ", u == v),
        infix(" != ", u != v),
        infix(" && ", u != 0 && v != 0),
        infix(" || ", u != 0 || v != 0),
        {"(-" + p + ")", -u},
        {"(" + p + "^2)", u.square()},
        {"(" + p + " / (1 + abs(" + q + ")))", u / (1 + v.abs())},
        {"((2 + sin(" + p + "))^cos(" + q + "))", (2 + u.sin()).pow(v.cos())},
        {"atan2(" + p + ", 1 + abs(" + q + "))", (u / (1 + v.abs())).atan()},
        {"(" + p + " > 0 ? " + q + " : " + r + ")", (u > 0).select(v, w)},
        {"if" + all, (u != 0).select(v, w)},
        {"max" + all, u.max(v).max(w)},
        {"sum" + all, u + v + w}};
    }
  } // namespace

  TEST(Expression, RandomOnesMatchPlainArithmetic)
  {
    std::mt19937 random(7);
    const auto   pick = [&](const std::vector<Term> &terms) {
      return terms[random() % terms.size()];
    };
    const auto coordinate = [&] {
      return std::uniform_real_distribution<double>(-1, 1)(random);
    };

    for (const Index n_points : {1, 7, 8, 128, 129, 300})
      for (unsigned int round = 0; round < 40; ++round)
        {
          const Values x = Values::NullaryExpr(n_points, coordinate),
                       y = Values::NullaryExpr(n_points, coordinate);

          // Later terms use earlier ones, so that parts repeat.
          std::vector<Term> terms = simple_terms(x, y);
          for (unsigned int i = 0; i < 20; ++i)
            {
              const Term first = pick(terms), second = pick(terms),
                         third = pick(terms);
              const Term &term =
                terms.emplace_back(pick(combinations(first, second, third)));
              const Values error = evaluate(term.text, x, y) - term.values;
              ASSERT_TRUE(
                (error.abs() <= 1e-12 * (1 + term.values.abs())).all())
                << term.text;
            }
        }
  }

  TEST(Expression, IntRoundsHalvesAwayFromZero)
  {
    const Values x = Eigen::Array4d(1.7, 2.5, -0.5, -1.2);
    EXPECT_THAT(evaluate("int(x)", x, x), testing::ElementsAre(2, 3, -1, -1));
  }

  TEST(Expression, HasUnder20000Characters)
  {
    std::string text = "x";
    while (text.size() < 19999)
      text += "+x";
    const Values x = Values::Ones(1);
    EXPECT_EQ(evaluate(text, x, x)[0], 10000);
    EXPECT_THAT(
      [&] { evaluate("-" + text, x, x); },
      testing::ThrowsMessage<Error>(testing::HasSubstr("under 20000")));
  }

  TEST(Expression, JumbledOnesAreRefusedOrMeanWhatMuParserSays)
  {
    const std::vector<std::string> words{
      "x", "y", "2", "x", "y", "0", "(",   ")",  ")",    "+",
      "-", "*", "^", "<", "?", ":", "?x:", ", ", "max(", "exp("};
    double     x = 0.3, y = -2;
    mu::Parser parser;
    parser.EnableOptimizer(false);
    parser.DefineVar("x", &x);
    parser.DefineVar("y", &y);

    std::mt19937 random(8);
    unsigned int n_accepted = 0;
    for (unsigned int trial = 0; trial < 10000; ++trial)
      {
        std::string text = "x*";
        for (unsigned int n = 1 + random() % 7; n > 0; --n)
          text += words[random() % words.size()];
        try
          {
            const double value =
              evaluate(text, Values::Constant(1, x), Values::Constant(1, y))[0];
            if (text.find("**") != std::string::npos) // ours, for ^
              continue;
            parser.SetExpr(text);
            EXPECT_THAT(value, testing::NanSensitiveDoubleEq(parser.Eval()))
              << text;
            ++n_accepted;
          }
        catch (const Error &error)
          {
            EXPECT_TRUE(error.bad_input) << text;
          }
      }
    EXPECT_GT(n_accepted, 300);
  }

  TEST(Expression, IsComputedAsWritten)
  {
    const Values x = Values::LinSpaced(61, -3, 3);
    for (const Term &term :
         std::vector<Term>{{"(3-x)/10", (3 - x) / 10},
                           {"(x - 0.1)*3", (x - 0.1) * 3},
                           {"x/3/7", x / 3 / 7},
                           {"(x + 1e16) - 1e16", (x + 1e16) - 1e16},
                           {"x*sqrt(2)*(1/3)", x * std::sqrt(2) * (1. / 3)}})
      EXPECT_TRUE((evaluate(term.text, x, x) == term.values).all())
        << term.text;
  }

  TEST(Expression, ABranchThatIsNotTakenMayBeUndefined)
  {
    const Values x = Values::LinSpaced(3, -4, 4);
    EXPECT_THAT(evaluate("x > 0 ? sqrt(x) : x < 0 ? 1/x : 7", x, x),
                testing::ElementsAre(-0.25, 7, 2));
  }

  namespace
  {
    /// At points with u, ux, uy and uz as columns, the value and then the four
    /// derivatives.
    Eigen::ArrayXXd
    differentiate(const std::string &text, const Eigen::ArrayX4d &state)
    {
      const auto      clock  = std::make_shared<double>(0.7);
      Eigen::ArrayXXd result = Eigen::ArrayXXd::Zero(state.rows(), 5);
      const Values    x      = Values::LinSpaced(state.rows(), 0, 1);
      Sites           sites{{{x.data(), x.data(), x.data()}}, x.size(), normal};
      for (Index s = 0; s < 4; ++s)
        {
          sites.u.values[s] = state.col(s).data();
          sites.u.slopes[s] = result.col(1 + s).data();
        }
      parse_expression("f", text, {}, {3, false, clock, true, true})
        ->evaluate(sites, result.data());
      return result;
    }

    /// With all of muParser's functions and ours, and with each operator.
    std::vector<std::string>
    all_operations(const std::string &p, const std::string &q)
    {
      std::vector<std::string> texts{"-" + p,
                                     "+" + p,
                                     concatenate("acosh(1 + ", p, ")"),
                                     concatenate("(-", p, ")^5")},
        unary{"int", "ceil", "floor", "cot", "csc", "sec", "erf", "erfc"};
      const mu::Parser parser;
      for (const auto &[name, function] : parser.GetFunDef())
        if (function.GetArgc() == 1 && name != "acosh")
          unary.push_back(name);
        else if (function.GetArgc() == 2 || function.GetArgc() < 0)
          texts.push_back(
            concatenate(name,
                        '(',
                        p,
                        ", ",
                        q,
                        function.GetArgc() < 0 ? ", ux*uy + 0.4)" : ")"));
      for (const std::string &name : unary)
        texts.push_back(concatenate(name, '(', p, ')'));
      for (const char *sign : {"+",
                               "-",
                               "*",
                               "/",
                               "^",
                               "<",
                               ">",
                               "<=",
                               ">=",
                               "==",
                               "!=",
                               "&&",
                               "||"})
        texts.push_back(concatenate(p, sign, q));
      texts.insert(texts.end(),
                   {concatenate("abs(", p, "-", q, ")"),
                    concatenate("pow(", p, ", ", q, ")"),
                    p + "^3",
                    concatenate("if(ux < uy, ", p, ", ", q, ")"),
                    concatenate("u < x ? ", p, " : ", q)});
      return texts;
    }
  } // namespace

  TEST(Expression, DerivativesAgreeWithDifferences)
  {
    std::mt19937                           random(3);
    std::uniform_real_distribution<double> share(0.1, 0.9);
    const Eigen::ArrayX4d                  state =
      Eigen::ArrayX4d::NullaryExpr(150, 4, [&] { return share(random); });
    const std::vector<std::string> texts =
      all_operations("(u*ux*t + uz/3)", "(uy - u*x/20)");
    EXPECT_GT(texts.size(), 50);
    for (const std::string &operation : texts)
      {
        const std::string     text  = "u*(" + operation + ")";
        const Eigen::ArrayXXd exact = differentiate(text, state);
        for (Index s = 0; s < 4; ++s)
          {
            const auto moved = [&](const double step) -> Values {
              Eigen::ArrayX4d other = state;
              other.col(s) += step;
              return differentiate(text, other).col(0);
            };
            const Values slopes = (moved(1e-7) - moved(-1e-7)) / 2e-7;
            EXPECT_TRUE(
              ((exact.col(1 + s) - slopes).abs() < 1e-6 * (1 + slopes.abs()))
                .all())
              << text << " by " << s;
          }
      }
  }

  TEST(Expression, DerivativesAreFiniteAtKinksAndInBranchesNotTaken)
  {
    const Eigen::ArrayX4d zero = Eigen::ArrayX4d::Zero(1, 4);
    for (const char *text : {"2*u + sqrt(ux^2 + uy^2)",
                             "u > 0 ? log(u) : 2*u",
                             "2*u + abs(uz)^1.5",
                             "2*u + sqrt(ux)"})
      EXPECT_THAT(Values(differentiate(text, zero).row(0)),
                  testing::ElementsAre(0, 2, 0, 0, 0))
        << text;
  }

  TEST(Expression, KernelsHoldForAllArgumentsAndInstructionSets)
  {
    Values x(2000);
    for (Index i = 0; i < x.size(); ++i) // large and small ones side by side
      x[i] = std::pow(-1.04, i % 2 == 0 ? -i / 2 : i / 2);
    x.head(5) << 0, M_PI, M_PI / 2, 39000, 1e300;

    for (const auto target : hwy::SupportedAndGeneratedTargets())
      {
        hwy::SetSupportedTargetsForTest(target);
        const Values sines    = evaluate("sin(x)", x, x),
                     cosines  = evaluate("cos(x)", x, x),
                     powers   = evaluate("exp(x)", x, x),
                     inverses = evaluate("exp(-x)", x, x);
        for (Index i = 0; i < x.size(); ++i)
          {
            EXPECT_DOUBLE_EQ(sines[i], std::sin(x[i])) << x[i];
            EXPECT_DOUBLE_EQ(cosines[i], std::cos(x[i])) << x[i];
            EXPECT_DOUBLE_EQ(powers[i], std::exp(x[i])) << x[i];
            EXPECT_DOUBLE_EQ(inverses[i], std::exp(-x[i])) << x[i];
          }
        EXPECT_TRUE(evaluate("sin(1/x)", x.head(1), x).isNaN().all());
        EXPECT_TRUE(evaluate("cos(x/x)", x.head(1), x).isNaN().all());
      }
    hwy::SetSupportedTargetsForTest(0);
  }
} // namespace HctVem
