#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <string>
#include <string_view>

#include "base/error.h"

namespace HctVem
{
  /// Takes words and numbers from a file, as text or as bytes. It refuses
  /// whatever is not there, so a reader need trust no count.
  class Scanner
  {
  public:
    /// A word that starts with @p comment ends its line.
    explicit Scanner(const std::string_view bytes, const char comment = ' ')
      : rest(bytes)
      , comment(comment)
    {
    }

    /// The next word, or an empty one at the end.
    std::string_view
    word();

    std::string_view
    peek() const
    {
      return Scanner(*this).word();
    }

    /// What is left of the current line.
    std::string_view
    line();

    /// The next line that has a word, for formats whose lines may end with more
    /// than we need.
    Scanner
    record();

    /// The next number. In a binary file it is stored as a @p Number.
    template <typename Number>
    Number
    read()
    {
      using Limits = std::numeric_limits<Number>;
      if (is_binary)
        {
          std::array<char, sizeof(Number)> bytes{};
          std::copy_n(take(bytes.size()).begin(), bytes.size(), bytes.begin());
          if (swaps_bytes)
            std::reverse(bytes.begin(), bytes.end());
          Number number{};
          std::memcpy(&number, bytes.data(), bytes.size());
          return number;
        }
      if constexpr (Limits::is_integer)
        return static_cast<Number>(integer(Limits::min(), Limits::max()));
      else
        return static_cast<Number>(real());
    }

    /// The number of some entries that follow. Each takes a byte at least.
    template <typename Number = std::size_t>
    std::size_t
    count()
    {
      const auto n = static_cast<std::size_t>(read<Number>());
      if (n > rest.size())
        refuse_count();
      return n;
    }

    std::string_view
    take(std::size_t n_bytes);

    /// Whether the next word starts like a number.
    bool
    at_number() const;

    /// Refuse a file in which more numbers follow than the counts said.
    void
    expect_no_number() const;

    [[noreturn]] void
    refuse_excess() const;

    [[noreturn]] void
    refuse_count() const;

    std::string_view rest;

    /// The part of the file, for messages.
    std::string section = "its header";

    bool is_binary   = false;
    bool swaps_bytes = false;

  private:
    double
    real();

    long
    integer(long lowest, unsigned long highest);

    char comment;
  };

  /// For formats that may store a count as a real number.
  bool
  is_int(double value);

  /// Refuses what cannot number a node.
  std::size_t
  to_index(double value);

  /// The start of a word from a file, fit for a message.
  std::string
  excerpt(std::string_view word);
} // namespace HctVem
