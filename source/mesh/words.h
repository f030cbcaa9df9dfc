#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace HctVem
{
  /// Walks through the words of a text.
  class Words
  {
  public:
    explicit Words(const std::string_view text)
      : rest(text)
    {
    }

    /// The next word, or an empty one at the end.
    std::string
    next()
    {
      constexpr std::string_view blanks = " \t\r\n";
      rest.remove_prefix(std::min(rest.find_first_not_of(blanks), rest.size()));
      const std::string_view word = rest.substr(0, rest.find_first_of(blanks));
      rest.remove_prefix(word.size());
      return std::string(word);
    }

    void
    skip_line()
    {
      rest.remove_prefix(std::min(rest.find('\n'), rest.size()));
    }

    std::string_view rest;
  };

  /// The next word as a count. @p what is for messages.
  std::size_t
  read_count(Words &words, const std::string &what);

  /// Refuse a part of a file that has not as many entries as its counts say.
  void
  check_count(std::size_t        found,
              std::size_t        announced,
              const std::string &what);

  /// Skip the numbers up to the next keyword, and count them.
  std::size_t
  skip_numbers(Words &words);
} // namespace HctVem
