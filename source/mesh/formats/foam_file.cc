// "Basic input/output file format" in OpenFOAM's User Guide, and its ListIO.C.

#include "mesh/formats/foam_file.h"

#include <boost/endian/conversion.hpp>

#include <charconv>
#include <cstdint>

#include "base/text.h"

namespace HctVem
{
  namespace
  {
    bool
    is_punctuation(const char c)
    {
      return c == '(' || c == ')' || c == '{' || c == '}' || c == ';';
    }

    bool
    is_space(const char c)
    {
      return static_cast<unsigned char>(c) <= ' ';
    }

    std::string
    decoded_unless_binary(std::string bytes)
    {
      const std::string_view head = std::string_view(bytes).substr(
        0, bytes.find('}', bytes.find("FoamFile")));
      return head.find("binary") != std::string::npos ?
               std::move(bytes) :
               decode_text(std::move(bytes));
    }
  } // namespace

  FoamFile::FoamFile(std::string        content,
                     const std::string &name,
                     Shared            &shared)
    : bytes(decoded_unless_binary(std::move(content)))
    , in(bytes)
    , shared(shared)
  {
    in.section = "the file " + name;
    if (peek() != "FoamFile")
      return;
    token();
    expect("{");
    read_dictionary(header);

    using boost::endian::order;
    const std::string &arch = header.words["arch"];
    is_binary               = header.words["format"] == "binary";
    in.swaps_bytes =
      (arch.find("MSB") != std::string::npos) != (order::native == order::big);
    if (arch.find("label=") != std::string::npos)
      shared.label_size = arch.find("label=64") != std::string::npos ? 8 : 4;
  }

  std::string_view
  FoamFile::token()
  {
    std::string_view &rest = in.rest;
    while (!rest.empty())
      if (is_space(rest[0]))
        rest.remove_prefix(1);
      else if (rest[0] == '/' && rest.substr(0, 2) == "//")
        in.line();
      else if (rest[0] == '/' && rest.substr(0, 2) == "/*")
        in.take(std::min(rest.find("*/", 2), rest.size()) + 2);
      else
        break;

    std::size_t length = rest.empty() ? 0 : 1;
    if (length > 0 && rest[0] == '"')
      length = std::min(rest.find('"', 1), rest.size()) + 1;
    else if (length > 0 && !is_punctuation(rest[0]))
      while (length < rest.size() && !is_space(rest[length]) &&
             !is_punctuation(rest[length]))
        ++length;
    return in.take(length);
  }

  std::string_view
  FoamFile::peek()
  {
    const std::string_view start = in.rest, next = token();
    in.rest = start;
    return next;
  }

  void
  FoamFile::expect(const std::string_view wanted)
  {
    if (const std::string_view found = token(); found != wanted)
      refuse("the file ends early or is damaged: ",
             in.section,
             " has \"",
             excerpt(found),
             "\" where its counts call for ",
             wanted.empty() ? "its end" : wanted,
             ".");
  }

  template <typename Number>
  Number
  FoamFile::number(const std::string_view text) const
  {
    Number value = 0;
    if (const auto [end, fault] =
          std::from_chars(text.begin(), text.end(), value);
        fault == std::errc() && end == text.end())
      return value;
    Scanner word = in;
    word.rest    = text == ")" ? "" : text;
    return word.read<Number>();
  }

  template <typename Read>
  auto
  FoamFile::list(const std::size_t size, const Read &read)
  {
    std::vector<decltype(read())> entries;
    std::string_view              first = token();
    if (first.rfind("List<", 0) == 0)
      first = token();
    if (first == "(")
      {
        while (peek() != ")")
          entries.push_back(read());
        token();
        return entries;
      }

    const auto n = number<std::size_t>(first);
    if (n == 0 && peek() != "(")
      return entries;
    const std::string_view bracket    = token();
    const bool             is_uniform = bracket == "{" && size > 0;
    if ((bracket != "(" && !is_uniform) ||
        n > (is_uniform ?
               shared.longest :
               in.rest.size() / std::max<std::size_t>(is_binary ? size : 0, 1)))
      in.refuse_count();
    in.is_binary = is_binary && size > 0 && !is_uniform;
    entries.reserve(n);
    if (is_uniform)
      entries.assign(n, read());
    while (entries.size() < n)
      entries.push_back(read());
    in.is_binary = false;
    expect(is_uniform ? "}" : ")");
    return entries;
  }

  std::size_t
  FoamFile::number_size(const std::size_t n)
  {
    const std::string_view start = in.rest, count = token();
    const std::size_t      length = in.rest.rfind(')') - in.rest.find('(') - 1;
    in.rest                       = start;
    return count == std::to_string(length / (8 * n)) ? 8 : 4;
  }

  FoamFile::Labels
  FoamFile::label_list()
  {
    return list(shared.label_size, [&]() -> std::size_t {
      if (!in.is_binary)
        return number<long>(token());
      return shared.label_size == 8 ? in.read<std::int64_t>() :
                                      in.read<std::int32_t>();
    });
  }

  FoamFile::Labels
  FoamFile::labels()
  {
    if (is_binary && peek() != "0")
      shared.label_size = number_size(1);
    Labels values = label_list();
    expect("");
    return values;
  }

  std::vector<Position>
  FoamFile::points()
  {
    const std::size_t     size   = number_size(3);
    std::vector<Position> values = list(3 * size, [&] {
      Position point;
      if (!in.is_binary)
        expect("(");
      for (unsigned int d = 0; d < 3; ++d)
        point[d] = !in.is_binary ? number<double>(token()) :
                   size == 8     ? in.read<double>() :
                                   in.read<float>();
      if (!in.is_binary)
        expect(")");
      return point;
    });
    expect("");
    return values;
  }

  std::pair<FoamFile::Labels, FoamFile::Labels>
  FoamFile::faces()
  {
    Labels starts, points;
    if (header.words["class"] == "faceCompactList")
      {
        starts = label_list();
        points = label_list();
      }
    else
      {
        shared.longest = 0;
        starts         = list(0, [&] {
          const Labels face = label_list();
          points.insert(points.end(), face.begin(), face.end());
          return points.size() - face.size();
        });
        starts.push_back(points.size());
      }
    expect("");
    if (starts.empty() || starts[0] != 0 || starts.back() != points.size() ||
        !std::is_sorted(starts.begin(), starts.end()))
      refuse(
        "the file is damaged: the offsets in ", in.section, " do not fit.");
    return {std::move(starts), std::move(points)};
  }

  void
  FoamFile::read_dictionary(Entry &entry)
  {
    for (std::string key(token()); key != "}"; key = token())
      {
        if (key == "cellLabels" || key == "faceLabels")
          entry.members = label_list();
        else if (key == "flipMap")
          list(1, [&] { return in.is_binary ? in.take(1) : token(); });
        entry.words[key] = unquote(peek());

        // A value ends with a semicolon, and an inner dictionary with its
        // brace.
        const bool is_dictionary = peek() == "{";
        for (int depth = 0; key != ";";)
          {
            const std::string_view word = token();
            if (word.empty())
              expect("}");
            depth += word == "{" ? 1 : word == "}" ? -1 : 0;
            if (depth <= 0 && word == (is_dictionary ? "}" : ";"))
              break;
          }
      }
  }

  std::vector<FoamFile::Entry>
  FoamFile::entries()
  {
    return list(0, [&] {
      Entry entry{to_utf8(unquote(token()))};
      expect("{");
      read_dictionary(entry);
      return entry;
    });
  }
} // namespace HctVem
