#include "mesh/formats/scanner.h"

#include <charconv>
#include <climits>
#include <cmath>

#include "base/text.h"

namespace HctVem
{
  namespace
  {
    bool
    is_blank(const char c)
    {
      return c == ' ' || (c >= '\t' && c <= '\r');
    }

    template <typename Number>
    bool
    parse_all(const std::string_view word, Number &number)
    {
      const char *end = word.data() + word.size();
      const auto  result =
        std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), end, number);
      return result.ec == std::errc() && result.ptr == end;
    }

    /// Fortran writes 1.0D+00.
    std::string
    with_exponent_e(const std::string_view word)
    {
      std::string text(word);
      std::replace_if(
        text.begin(),
        text.end(),
        [](const char c) { return c == 'D' || c == 'd'; },
        'e');
      return text;
    }
  } // namespace

  bool
  is_int(const double value)
  {
    return value == std::floor(value) && std::abs(value) <= INT_MAX;
  }

  std::size_t
  to_index(const double value)
  {
    if (!is_int(value) || value < 0)
      refuse("the file is damaged: its cells have the entry ", value, ".");
    return static_cast<std::size_t>(value);
  }

  std::string
  excerpt(const std::string_view word)
  {
    return to_utf8(std::string(word.substr(0, 40)));
  }

  std::string_view
  Scanner::word()
  {
    for (;; line())
      {
        while (!rest.empty() && is_blank(rest[0]))
          rest.remove_prefix(1);
        if (rest.empty() || rest[0] != comment)
          break;
      }
    std::size_t length = 0;
    while (length < rest.size() && !is_blank(rest[length]))
      ++length;
    return take(length);
  }

  std::string_view
  Scanner::line()
  {
    const std::string_view text = take(std::min(rest.find('\n'), rest.size()));
    rest.remove_prefix(rest.empty() ? 0 : 1);
    return text;
  }

  Scanner
  Scanner::record()
  {
    const std::string_view first = word(), others = line();
    Scanner result({first.data(), first.size() + others.size()}, comment);
    result.section = section;
    return result;
  }

  std::string_view
  Scanner::take(const std::size_t n_bytes)
  {
    if (n_bytes > rest.size())
      refuse_count();
    const std::string_view bytes = rest.substr(0, n_bytes);
    rest.remove_prefix(n_bytes);
    return bytes;
  }

  double
  Scanner::real()
  {
    const std::string_view text = word();
    if (text.empty())
      refuse_count();
    double value = 0;
    if (!parse_all(text, value) && !parse_all(with_exponent_e(text), value))
      refuse("the file is damaged: ",
             section,
             " holds \"",
             excerpt(text),
             "\" where its counts call for a number.",
             text.find(',') != std::string::npos ?
               " Write a decimal point, not a decimal comma." :
               "");
    return value;
  }

  long
  Scanner::integer(const long lowest, const unsigned long highest)
  {
    // Most numbers follow one blank, and are read in one pass.
    long value = 0;
    if (rest.size() > 2 && is_blank(rest[0]))
      {
        const char *last = rest.data() + rest.size();
        if (const auto [end, fault] =
              std::from_chars(rest.data() + 1, last, value);
            fault == std::errc() && end != last && is_blank(*end) &&
            value >= std::max(lowest, 0L) &&
            static_cast<unsigned long>(value) <= highest)
          {
            rest.remove_prefix(end - rest.data());
            return value;
          }
      }

    const std::string_view start = rest, text = word();
    bool                   is_whole = !text.empty() && parse_all(text, value);
    if (!is_whole)
      {
        // Some programs write every number with a point.
        rest                = start;
        const double number = real();
        is_whole = number == std::floor(number) && std::abs(number) < 1e15;
        value    = is_whole ? static_cast<long>(number) : 0;
      }
    if (!is_whole || value < lowest ||
        (value > 0 && static_cast<unsigned long>(value) > highest))
      refuse("the file is damaged: ",
             section,
             " holds \"",
             excerpt(text),
             "\" where a count, a node or a label should stand.");
    return value;
  }

  bool
  Scanner::at_number() const
  {
    return peek().find_first_of("0123456789+-.") == 0;
  }

  void
  Scanner::expect_no_number() const
  {
    if (at_number())
      refuse_excess();
  }

  void
  Scanner::refuse_excess() const
  {
    refuse("the file is damaged: ",
           section,
           " has more entries than its counts say.");
  }

  void
  Scanner::refuse_count() const
  {
    refuse("the file ends early or is damaged: ",
           section,
           " has fewer entries than its counts say.");
  }
} // namespace HctVem
