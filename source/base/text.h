#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Users' files and words, however they were saved or typed.
namespace HctVem
{
  /// The bytes of a regular file of at most @p limit bytes.
  std::string
  read_file(const std::filesystem::path &path, std::size_t limit);

  /**
   * Text as UTF-8 with Unix line ends and no byte-order mark. UTF-16 and UTF-32
   * are recognized, and what is not valid UTF-8 is read as Windows-1252.
   */
  std::string
  decode_text(std::string bytes);

  /// @p text if it is valid UTF-8, and else its reading as Windows-1252.
  std::string
  to_utf8(const std::string &text);

  std::string
  trim(std::string_view text);

  /// Trimmed, and without the quotes that enclose all of it.
  std::string
  unquote(std::string_view text);

  /// The form in which names are compared: lower case, with single spaces.
  std::string
  fold(std::string_view name);

  /**
   * The trimmed pieces between the separators that stand outside double quotes
   * and parentheses. `||` is no separator. Blank text has no pieces.
   */
  std::vector<std::string>
  split(std::string_view text, char separator);

  std::string
  join(const std::vector<std::string> &pieces,
       const std::string              &separator = ", ");

  /// The candidate that the fewest edits make of @p word.
  std::string
  nearest(const std::string &word, const std::vector<std::string> &candidates);

  /// The finite number that is all of @p text.
  double
  to_number(const std::string &text);

  /// The whole number in [lowest, highest] that is all of @p text.
  long
  to_integer(const std::string &text, long lowest, long highest);

  /// A number in printf's @p format, or a dash.
  std::string
  format_figure(const char *format, const std::optional<double> &figure);
} // namespace HctVem
