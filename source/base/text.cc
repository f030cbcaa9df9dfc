#include "base/text.h"

#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/replace.hpp>

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstring>
#include <cwctype>
#include <fstream>
#include <numeric>
#include <optional>
#include <utility>

#include "base/error.h"

namespace HctVem
{
  namespace
  {
    using namespace std::string_view_literals;

    constexpr std::string_view blanks = " \t\n\r\f\v";

    std::optional<std::string>
    convert(std::string bytes, const char *from, const char *to = "UTF-8")
    {
      iconv_t converter = iconv_open(to, from);
      if (reinterpret_cast<std::intptr_t>(converter) == -1)
        return std::nullopt;

      std::string text(4 * bytes.size(), '\0');
      char       *in = bytes.data(), *out = text.data();
      std::size_t in_left = bytes.size(), out_left = text.size();
      iconv(converter, &in, &in_left, &out, &out_left);
      iconv_close(converter);
      if (in_left > 0)
        return std::nullopt;
      text.resize(text.size() - out_left);
      return text;
    }

    /// Our formats start with an ASCII letter, so zero bytes give a wide
    /// encoding away.
    const char *
    wide_encoding(const std::string_view bytes)
    {
      if (bytes.size() < 4)
        return nullptr;
      if (bytes.substr(2, 2) == "\0\0"sv)
        return "UTF-32LE";
      if (bytes.substr(0, 2) == "\0\0"sv)
        return "UTF-32BE";
      if (bytes.substr(0, 2) == "\xFF\xFE" || bytes[1] == '\0')
        return "UTF-16LE";
      if (bytes.substr(0, 2) == "\xFE\xFF" || bytes[0] == '\0')
        return "UTF-16BE";
      return nullptr;
    }

    bool
    is_ascii(const std::string_view text)
    {
      return std::all_of(text.begin(), text.end(), [](const unsigned char c) {
        return c < 128;
      });
    }

    std::string
    lower_case(const std::string &text)
    {
      static const locale_t unicode =
        newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
      const auto bytes = convert(text, "UTF-8", "WCHAR_T");
      if (!bytes)
        return text;

      std::string lower = *bytes;
      for (std::size_t i = 0; i < lower.size(); i += sizeof(wint_t))
        {
          wint_t letter = 0;
          std::memcpy(&letter, &lower[i], sizeof letter);
          letter = unicode != nullptr ? towlower_l(letter, unicode) :
                                        std::towlower(letter);
          std::memcpy(&lower[i], &letter, sizeof letter);
        }
      return convert(lower, "WCHAR_T").value_or(text);
    }

    std::size_t
    edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1);
      std::iota(row.begin(), row.end(), 0);
      for (const char letter : a)
        {
          std::size_t diagonal = row[0]++;
          for (std::size_t j = 1; j < row.size(); ++j)
            diagonal = std::exchange(
              row[j],
              std::min({row[j] + 1,
                        row[j - 1] + 1,
                        diagonal + (letter == b[j - 1] ? 0 : 1)}));
        }
      return row.back();
    }
  } // namespace

  std::string
  read_file(const std::filesystem::path &path, const std::size_t limit)
  {
    std::error_code error;
    const auto      status = std::filesystem::status(path, error);
    if (error)
      refuse("cannot read the file: ", error.message(), ".");
    if (!std::filesystem::is_regular_file(status))
      refuse("this is not a regular file.");

    const std::size_t size = std::filesystem::file_size(path);
    if (size > limit)
      refuse("the file has ", size, " bytes, and the limit is ", limit, ".");

    std::string   bytes(size, '\0');
    std::ifstream in(path, std::ios::binary);
    if (!in.read(bytes.data(), static_cast<std::streamsize>(size)))
      refuse("cannot read the file: ", std::strerror(errno), ".");
    return bytes;
  }

  std::string
  decode_text(std::string bytes)
  {
    if (const char *encoding = wide_encoding(bytes))
      {
        auto text = convert(std::move(bytes), encoding);
        if (!text)
          refuse("the file starts like ",
                 encoding,
                 " text but is not. Save it as UTF-8.");
        bytes = std::move(*text);
      }
    while (bytes.rfind("\xEF\xBB\xBF", 0) == 0)
      bytes.erase(0, 3);

    if (bytes.find('\r') != std::string::npos)
      {
        boost::replace_all(bytes, "\r\r\n", "\n");
        boost::replace_all(bytes, "\r\n", "\n");
        std::replace(bytes.begin(), bytes.end(), '\r', '\n');
      }
    return to_utf8(bytes);
  }

  std::string
  to_utf8(const std::string &text)
  {
    if (is_ascii(text) || convert(text, "UTF-8", "UTF-32LE"))
      return text;
    if (const auto western = convert(text, "WINDOWS-1252"))
      return *western;
    return convert(text, "ISO-8859-1").value_or("");
  }

  std::string
  trim(const std::string_view text)
  {
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string::npos)
      return "";
    return std::string(
      text.substr(first, text.find_last_not_of(blanks) + 1 - first));
  }

  std::string
  unquote(const std::string_view text)
  {
    std::string word = trim(text);
    if (word.size() >= 2 && (word[0] == '"' || word[0] == '\'') &&
        word.find(word[0], 1) == word.size() - 1)
      return word.substr(1, word.size() - 2);
    return word;
  }

  std::string
  fold(const std::string_view name)
  {
    std::string folded;
    for (const char c : trim(name))
      if (blanks.find(c) == std::string::npos)
        folded += c;
      else if (folded.back() != ' ')
        folded += ' ';
    return lower_case(folded);
  }

  std::vector<std::string>
  split(const std::string_view text, const char separator)
  {
    std::vector<std::string> pieces;
    if (trim(text).empty())
      return pieces;

    std::size_t start  = 0;
    int         depth  = 0;
    bool        quoted = false;
    for (std::size_t i = 0; i < text.size(); ++i)
      if (text[i] == '"')
        quoted = !quoted;
      else if (quoted)
        continue;
      else if (text[i] == '(' || text[i] == ')')
        depth += text[i] == '(' ? 1 : -1;
      else if (text.substr(i, 2) == "||")
        ++i;
      else if (text[i] == separator && depth <= 0)
        {
          pieces.push_back(trim(text.substr(start, i - start)));
          start = i + 1;
        }
    pieces.push_back(trim(text.substr(start)));
    return pieces;
  }

  std::string
  join(const std::vector<std::string> &pieces, const std::string &separator)
  {
    return boost::algorithm::join(pieces, separator);
  }

  std::string
  nearest(const std::string &word, const std::vector<std::string> &candidates)
  {
    const std::string folded = fold(word);
    const auto        best   = std::min_element(
      candidates.begin(), candidates.end(), [&](const auto &a, const auto &b) {
        return edit_distance(folded, fold(a)) < edit_distance(folded, fold(b));
      });
    return best == candidates.end() ? "" : *best;
  }

  double
  to_number(const std::string &text)
  {
    const char *end    = text.data() + text.size();
    double      value  = 0;
    const auto  result = std::from_chars(
      text.data() + (text.rfind('+', 0) == 0 ? 1 : 0), end, value);
    if (result.ec != std::errc() || result.ptr != end || !std::isfinite(value))
      refuse("\"",
             text,
             "\" is not a number.",
             text.find(',') != std::string::npos ?
               " Write a decimal point, not a decimal comma." :
               "");
    return value;
  }

  long
  to_integer(const std::string &text, const long lowest, const long highest)
  {
    const double value = to_number(text);
    if (value != std::floor(value) || value < static_cast<double>(lowest) ||
        value > static_cast<double>(highest))
      refuse(text,
             " is out of range: give a whole number from ",
             lowest,
             " to ",
             highest,
             ".");
    return static_cast<long>(value);
  }

  std::string
  format_figure(const char *format, const std::optional<double> &figure)
  {
    std::array<char, 64> text{'-'};
    if (figure)
      std::snprintf(text.data(), text.size(), format, *figure);
    return text.data();
  }
} // namespace HctVem
